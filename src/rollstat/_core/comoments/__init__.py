"""Rolling sums of products of lagged columns, from which several families read their tests."""

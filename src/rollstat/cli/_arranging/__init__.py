"""From those columns to series: their roles, their order and their values."""

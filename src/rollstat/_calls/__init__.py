"""The table of tests, the checks of their options, results and scans."""

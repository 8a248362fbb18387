"""Tests on ranks: Wilcoxon and Spearman."""

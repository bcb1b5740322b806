"""The permutation test: its scores, controls and shuffles; its verdict in words; and the result that users get."""

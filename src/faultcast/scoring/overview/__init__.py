"""Scores as a team reads them: findings, sums by folder or owner, and several repositories."""

"""Engines that enumerate the channel: dit, cvxpy and newton."""

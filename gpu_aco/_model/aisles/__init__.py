"""Carriers that keep to the aisles: their network, which no move changes, and their trips."""

"""What tree and subgraph queries share."""

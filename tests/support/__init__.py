"""What the tests share: graphs, oracles, and ways to run the product."""

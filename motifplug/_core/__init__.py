"""What all queries share: graphs, options, results and errors."""

"""What a tag holds, in any kind of graph. docs/compatibility.md has the format."""

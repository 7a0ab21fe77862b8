"""The page, the server, the classroom and the command."""

"""A Model Context Protocol server, through which a coding assistant asks about one repository."""

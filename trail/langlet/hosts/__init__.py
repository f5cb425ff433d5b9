"""What runs a langlet's programs: commands, a prompt, test runners, builds and checkers."""

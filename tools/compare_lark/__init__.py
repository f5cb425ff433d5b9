"""Trail beside Lark on published grammars: are the trees equal, and how much faster is it?"""

# Markup elements, as in XML. Braces are no part of the text, so that a language which imports
# this one can add holes to `content` and `attribute_value`; write &#123; and &#125; for them.

element: '<' name=TAG_NAME attributes=attribute*
    ('/>' | '>' content=content* '</' closing_name=TAG_NAME '>')
attribute: name=TAG_NAME ['=' value=attribute_value]
?attribute_value: QUOTED
?content: TEXT | element

TAG_NAME: /[\p{L}_][-\w.:]*/
QUOTED: /"[^"]*"|'[^']*'/
TEXT: /[^<{}]+/
BLANK: A_WHITE+

# White space is ignored inside a tag, and is text between tags.
%ignore BLANK
%tight TEXT
%priority BLANK < TEXT

"""What stands in a translation's text without being language: mark-up and placeholders."""

import re

STAND_IN = "\ufffc"
"""What a placeholder is read as: Unicode's object replacement character."""

# Formatting may stand inside a word, and does not part it.
_FORMATTING = (
    r"<rt\b[^<>]*>[^<>]*(?:</rt>)?",
    r"</?(?i:[abcisuv]|em|font|lang|ruby|span|strong|su[bp])(?:[\s.][^<>]*)?>",
    r"</?\d[\d:.]*>",  # A numbered tag, or a time in WebVTT
    r"\{\\[^{}]*\}",  # {\an8}
    r"(?<=[^\W_])[&_](?=[a-z]+(?![\w;]))",  # A menu's shortcut key
    "\u00ad",
)
_PLACEHOLDERS = (
    r"%%|%[A-Z][A-Z0-9_]+%",
    r"%(?:\d+\$|\([^()]*\)|<\w+>)?[-+#0']*[\d*]*(?:\.[\d*]+)?(?:hh|ll|[hlLqjzt])?[a-zA-Z@]",
    r"%\d+",
    r"\{\s*\w+\s*,\s*(?:plural|select|selectordinal)\s*,",
    r"[$%#]?\{\{[^{}]*\}\}|[$%#]?\{[^{}]*\}",
    r"\$\(\w+\)|\$[A-Za-z_][A-Za-z0-9_]*\$?",
    r"</?[A-Za-z][^<>]*>",
    r"&#?[A-Za-z0-9]+;",
    r"\\[nrtNh]",
    r"(?:https?://|www\.)[!#-;=?-~]+",
    r"(?<![A-Za-z0-9._+-])[A-Za-z0-9._+-]+@[A-Za-z0-9-]+\.[A-Za-z0-9.-]+",
)
NOT_LANGUAGE = re.compile(f"(?P<formatting>{'|'.join(_FORMATTING)})|{'|'.join(_PLACEHOLDERS)}")

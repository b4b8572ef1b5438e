"""The closed classes of English: their members and their weak forms."""

from unitsel.text.en.rules import table

_MEMBERS = {
    "aux": "am is are was were be been being has have had having do does did",
    "cc": "and but or nor plus",
    "det": "a an the this that these those some any each every all both another no either neither",
    "in": "of for in on with by at from as if than about into onto upon over under after before "
    "because while whilst since until till unless although though whether through between among "
    "against without within during toward towards across per via versus",
    "md": "will would can could shall should may might must ought",
    "pps": "my your his her its our their thy",
    "prp": "i you he she it we they me him us them there thee i'm i've i'll i'd you're you've "
    "you'll you'd he's he'll he'd she's she'll she'd it's it'll we're we've we'll we'd they're "
    "they've they'll they'd there's that's let's 's",
    "to": "to",
    "wp": "who whom whose what which when where why how who's what's where's how's when's",
}
CLASS_OF = {word: name for name, words in _MEMBERS.items() for word in words.split()}

SUBJECTS = frozenset(("i", "you", "he", "she", "it", "we", "they"))
ARTICLES = frozenset(("a", "an", "the", "my", "your", "his", "its", "our", "their", "every"))
STRESSED_DETERMINERS = frozenset(("no", "all", "both", "each", "every", "either", "neither"))

# The form inside a phrase, then others that a speaker may use.
WEAK_FORMS = {
    "a": ("ax",),
    "am": ("ax m",),
    "an": ("ax n",),
    "and": ("ax n d", "ax n"),
    "are": ("er0",),
    "as": ("ax z",),
    "at": ("ax t",),
    "but": ("b ax t",),
    "can": ("k ax n",),
    "could": ("k uh0 d",),
    "for": ("f er0",),
    "from": ("f r ax m",),
    "had": ("hh ae0 d", "hh ax d", "ax d"),
    "has": ("hh ae0 z", "hh ax z"),
    "have": ("hh ae0 v", "hh ax v", "ax v"),
    "he": ("hh iy0", "iy0"),
    "her": ("hh er0", "er0"),
    "him": ("hh ih0 m", "ih0 m"),
    "his": ("hh ih0 z", "ih0 z"),
    "in": ("ih0 n",),
    "is": ("ih0 z",),
    "it": ("ih0 t",),
    "its": ("ih0 t s",),
    "of": ("ax v",),
    "or": ("ao0 r", "er0"),
    "than": ("dh ax n",),
    "that": ("dh ax t",),
    "the": ("dh ax", "dh iy0"),
    "them": ("dh eh0 m", "dh ax m"),
    "to": ("t ax",),
    "was": ("w ax z",),
    "were": ("w er0",),
    "will": ("w ih0 l", "w ax l"),
    "with": ("w ih0 th", "w ih0 dh"),
    "would": ("w uh0 d",),
    "you": ("y uw0",),
    "your": ("y ao0 r", "y er0"),
}
LEGACY_WEAK_FORMS = WEAK_FORMS | {"with": ("w ih0 dh", "w ih0 th")}
BEFORE_VOWEL = {"the": "dh iy0", "to": "t uw0"}
# Where the dictionary does not list the strong form first.
STRONG_FORMS = table("""
    a ey1, an ae1 n, and ae1 n d, as ae1 z, at ae1 t, can k ae1 n, for f ao1 r, of ah1 v,
    than dh ae1 n, to t uw1, was w aa1 z, with w ih1 dh, your y ao1 r
""")

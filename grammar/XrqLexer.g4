// The tokens of XRQ. What depends on a token's neighbours is left to frontend/syntax/ContextualLexer, which keeps
// this automaton small and free of predicates: it turns words into the keywords below, enters TREE or TEMPLATE
// after "XML {", makes one token of an XQuery with its brackets and of an axis with its "::", and tells a comparison
// from an IRI, a subtraction from a signed number, and the bracket of alternatives from that of a condition.
lexer grammar XrqLexer;

tokens {
  KW_A, KW_AS, KW_ALL, KW_ASC, KW_ASK, KW_BASE, KW_BIND, KW_BY, KW_CONSTRUCT, KW_DESC, KW_DESCRIBE, KW_DISTINCT,
  KW_EXISTS, KW_FALSE, KW_FILTER, KW_FROM, KW_GRAPH, KW_GROUP, KW_HAVING, KW_IN, KW_LIMIT, KW_MINUS, KW_NAMED, KW_NOT,
  KW_OFFSET, KW_OPTIONAL, KW_ORDER, KW_PREFIX, KW_REDUCED, KW_SELECT, KW_SEPARATOR, KW_SERVICE, KW_SILENT, KW_TRUE,
  KW_UNDEF, KW_UNION, KW_VALUES, KW_WHERE, KW_XQUERYFILTER, KW_XML, XQUERY,
  TREE_AND, TREE_OR, TREE_NOT, TREE_DOC, TREE_TEXT, TREE_NODE, TREE_LAST, TREE_COUNT, TREE_NORMALIZE, TREE_STRING_TEST,
  TREE_CONTAINS, TREE_WITHOUT, TREE_AXIS, TREE_ALTERNATIVES
}

SPACE : Space -> skip;
VARIABLE : Variable;
IRI : Iri;
PREFIXED_NAME : Prefix? ':' LocalName?;
BLANK_LABEL : '_:' (NameStart | [0-9]) ((NameCharacter | '.')* NameCharacter)?;
WORD : NameStart (NameStart | [0-9])*;
STRING : String;
LANGUAGE : '@' [a-zA-Z]+ ('-' [a-zA-Z0-9]+)*;
INTEGER : Integer;
DECIMAL : Decimal;
DOUBLE : Double;

LBRACE : '{';
RBRACE : '}';
LPAREN : '(';
RPAREN : ')';
LBRACKET : '[';
RBRACKET : ']';
DOT : '.';
COMMA : ',';
SEMICOLON : ';';
IMPLIED_BY : ':-';
CARETS : '^^';
CARET : '^';
OR : '||';
AND : '&&';
PIPE : '|';
BANG : '!';
QUESTION : '?';
STAR : '*';
SLASH : '/';
PLUS : '+';
MINUS : '-';
EQUALS : '=';
COMPARISON : Comparison;
UNEXPECTED : .;

fragment Space : [ \t\n]+ | '#' ~'\n'*;
fragment Variable : [?$] (NameStart | [0-9]) (NameStart | [0-9\u00B7\u0300-\u036F\u203F\u2040])*;
fragment Iri : '<' (~[<>"{}|^`\\\u0000-\u0020] | '\\' [uU])* '>';
fragment Comparison : '!=' | [<>] '='?;
fragment Integer : [+\-]? [0-9]+;
fragment Decimal : [+\-]? [0-9]* '.' [0-9]+;
fragment Double : [+\-]? ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+) [eE] Integer;
fragment String
  : '"' (~["\\\n] | '\\' ~'\n')* '"'
  | '\'' (~['\\\n] | '\\' ~'\n')* '\''
  | '"""' (('"' '"'?)? (~["\\] | '\\' .))* '"""'
  | '\'\'\'' (('\'' '\''?)? (~['\\] | '\\' .))* '\'\'\''
  ;
// Without U+FEFF, a stray byte-order mark.
fragment Letter
  : [A-Za-z\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFEFE\uFF00-\uFFFD\u{10000}-\u{EFFFF}]
  ;
fragment NameStart : Letter | '_';
fragment NameCharacter : Letter | [_\-0-9\u00B7\u0300-\u036F\u203F\u2040];
fragment Prefix : Letter ((NameCharacter | '.')* NameCharacter)?;
fragment LocalSpecial : ':' | '%' [0-9A-Fa-f] [0-9A-Fa-f] | '\\' [_~.\-!$&'()*+,;=/?#@%];
fragment LocalName
  : (NameStart | [0-9] | LocalSpecial) ((NameCharacter | '.' | LocalSpecial)* (NameCharacter | LocalSpecial))?
  ;
fragment XmlName : NameStart (NameCharacter | '.')*;
fragment QualifiedName : XmlName (':' XmlName)?;
fragment Reference : '&' '#'? [A-Za-z0-9]+ ';';

// Inside a tree pattern.
mode TREE;

XML_NAME : XmlName;
SLASHES : '//';
DOTS : '..';
AT : '@';
TreeSpace : Space -> skip;
TreeVariable : Variable -> type(VARIABLE);
TreeIri : Iri -> type(IRI);
TreePrefixedName : Prefix? ':' (LocalName | XmlName)? -> type(PREFIXED_NAME);
TreeString : String -> type(STRING);
TreeInteger : Integer -> type(INTEGER);
TreeDouble : (Decimal | Double) -> type(DOUBLE);
TreeLeftBrace : [{] -> type(LBRACE), pushMode(TREE);
TreeRightBrace : [}] -> type(RBRACE), popMode;
TreeLeftParen : [(] -> type(LPAREN);
TreeRightParen : [)] -> type(RPAREN);
TreeLeftBracket : [[] -> type(LBRACKET);
TreeRightBracket : [\]] -> type(RBRACKET);
TreeDot : [.] -> type(DOT);
TreeComma : [,] -> type(COMMA);
TreePipe : [|] -> type(PIPE);
TreeStar : [*] -> type(STAR);
TreeSlash : [/] -> type(SLASH);
TreeEquals : [=] -> type(EQUALS);
TreeComparison : Comparison -> type(COMPARISON);
TreeUnexpected : . -> type(UNEXPECTED);

// Between the elements at the top of an XML template.
mode TEMPLATE;

START_TAG : '<' QualifiedName -> pushMode(CONTENT), pushMode(TAG);
TemplateSpace : Space -> skip;
TemplateRightBrace : [}] -> type(RBRACE), popMode;
TemplateUnexpected : . -> type(UNEXPECTED);

mode TAG;

TAG_END : '>' -> popMode;
EMPTY_TAG_END : '/>' -> popMode, popMode;
QUOTE : ["] -> pushMode(IN_QUOTES);
TagApostrophe : ['] -> type(QUOTE), pushMode(IN_APOSTROPHES);
TagSpace : [ \t\n]+ -> skip;
TagName : QualifiedName -> type(XML_NAME);
TagEquals : [=] -> type(EQUALS);
TagLeftBrace : [{] -> type(LBRACE), pushMode(HOLE);
TagUnexpected : . -> type(UNEXPECTED);

mode CONTENT;

END_TAG : '</' QualifiedName [ \t\n]* '>' -> popMode;
CHARACTERS : (~[<&{}] | '{{' | '}}')+;
REFERENCE : Reference;
CDATA : '<![CDATA[' .*? ']]>';
ContentComment : '<!--' .*? '-->' -> skip;
ContentStartTag : '<' QualifiedName -> type(START_TAG), pushMode(CONTENT), pushMode(TAG);
ContentLeftBrace : [{] -> type(LBRACE), pushMode(HOLE);
ContentUnexpected : . -> type(UNEXPECTED);

mode IN_QUOTES;

QuotedEnd : ["] -> type(QUOTE), popMode;
QuotedCharacters : (~["<&{}] | '{{' | '}}')+ -> type(CHARACTERS);
QuotedReference : Reference -> type(REFERENCE);
QuotedLeftBrace : [{] -> type(LBRACE), pushMode(HOLE);
QuotedUnexpected : . -> type(UNEXPECTED);

mode IN_APOSTROPHES;

ApostrophedEnd : ['] -> type(QUOTE), popMode;
ApostrophedCharacters : (~['<&{}] | '{{' | '}}')+ -> type(CHARACTERS);
ApostrophedReference : Reference -> type(REFERENCE);
ApostrophedLeftBrace : [{] -> type(LBRACE), pushMode(HOLE);
ApostrophedUnexpected : . -> type(UNEXPECTED);

// Inside "{?x}", "{uri ?x}" or "{each ?x}" in a template.
mode HOLE;

HoleSpace : [ \t\n]+ -> skip;
HoleVariable : Variable -> type(VARIABLE);
HoleName : XmlName -> type(XML_NAME);
HoleRightBrace : [}] -> type(RBRACE), popMode;
HoleUnexpected : . -> type(UNEXPECTED);

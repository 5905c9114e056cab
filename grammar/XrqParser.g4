// The syntax of XRQ. It is LL(1), so the generated parser never simulates its automaton, and lists are loops, so
// only brackets make it recurse. Where that admits too much, frontend/ rejects it with a better message.
parser grammar XrqParser;

options { tokenVocab = XrqLexer; }

query : declaration* (selectQuery | askQuery | constructQuery | describeQuery | ruleQuery) EOF;
parameter : constant EOF;

declaration : KW_BASE IRI | KW_PREFIX PREFIXED_NAME IRI;

selectQuery : KW_SELECT (KW_DISTINCT | KW_REDUCED | KW_ALL)? (STAR | column+) dataset* KW_WHERE? group modifiers;
column : VARIABLE | LPAREN expression KW_AS VARIABLE RPAREN;
askQuery : KW_ASK dataset* KW_WHERE? group modifiers;
constructQuery : KW_CONSTRUCT (constructTemplate dataset* KW_WHERE? | dataset* KW_WHERE) group modifiers;
describeQuery : KW_DESCRIBE (STAR | resource+) dataset* (KW_WHERE? group)? modifiers;
resource : VARIABLE | iri;
dataset : KW_FROM KW_NAMED? iri;
ruleQuery : LPAREN (VARIABLE (COMMA? VARIABLE)*)? RPAREN IMPLIED_BY atom (COMMA atom)* DOT?;
atom : treePattern | LPAREN term COMMA verb COMMA term RPAREN;

modifiers : groupBy? having? orderBy? (limit offset? | offset limit?)? values?;
groupBy : KW_GROUP KW_BY groupKey+;
groupKey : VARIABLE | call | iri arguments | LPAREN expression (KW_AS VARIABLE)? RPAREN;
having : KW_HAVING constraint+;
orderBy : KW_ORDER KW_BY sortKey+;
sortKey : VARIABLE | constraint | (KW_ASC | KW_DESC) LPAREN expression RPAREN;
limit : KW_LIMIT INTEGER;
offset : KW_OFFSET INTEGER;

// Graph patterns

group : LBRACE (selectQuery | triplesBlock? (element DOT? triplesBlock?)*) RBRACE;
element
  : treePattern
  | group (KW_UNION group)*
  | KW_OPTIONAL group
  | KW_MINUS group
  | KW_FILTER constraint
  | KW_XQUERYFILTER XQUERY
  | KW_GRAPH resource group
  | KW_SERVICE KW_SILENT? resource group
  | KW_BIND LPAREN expression KW_AS VARIABLE RPAREN
  | values
  ;
values : KW_VALUES (VARIABLE LBRACE cell* | LPAREN VARIABLE* RPAREN LBRACE row*) RBRACE;
row : LPAREN cell* RPAREN;
cell : constant | KW_UNDEF;

triplesBlock : triples (DOT triples?)*;
triples : term properties | nested properties?;
properties : property (SEMICOLON property?)*;
property : verb object (COMMA object)*;
verb : VARIABLE | path;
object : term | nested;
nested : LBRACKET properties? RBRACKET | LPAREN object* RPAREN;

path : pathSequence (PIPE pathSequence)*;
pathSequence : pathElement (SLASH pathElement)*;
pathElement
  : CARET? (predicate | BANG (excluded | LPAREN (excluded (PIPE excluded)*)? RPAREN) | LPAREN path RPAREN)
    repeat = (QUESTION | STAR | PLUS)?
  ;
excluded : CARET? predicate;
predicate : iri | KW_A;

term : VARIABLE | BLANK_LABEL | constant;
constant : iri | literal;
literal : STRING (LANGUAGE | CARETS iri)? | INTEGER | DECIMAL | DOUBLE | KW_TRUE | KW_FALSE;
iri : IRI | PREFIXED_NAME;

// Expressions

constraint : LPAREN expression RPAREN | call | iri arguments;
expression : conjunction (OR conjunction)*;
conjunction : relation (AND relation)*;
relation : sum (op = (EQUALS | COMPARISON) sum | KW_NOT? KW_IN LPAREN (expression (COMMA expression)*)? RPAREN)?;
sum : product (ops += (PLUS | MINUS) product)*;
product : factor (ops += (STAR | SLASH) factor)*;
factor : op = (BANG | PLUS | MINUS)? (VARIABLE | literal | iri arguments? | call | LPAREN expression RPAREN);
call : WORD arguments | KW_NOT? KW_EXISTS group;
arguments : LPAREN KW_DISTINCT? (STAR | expression (COMMA expression)*)? (SEMICOLON concatenation)* RPAREN;
concatenation : KW_SEPARATOR EQUALS STRING | orderBy;

// Tree patterns

treePattern : KW_XML LBRACE (origin bindings? axisStep* | axisStep+) RBRACE;
origin : TREE_DOC LPAREN (iri | VARIABLE) RPAREN | IRI | VARIABLE;
axisStep : (SLASH | SLASHES) step;
step : (DOTS | TREE_AXIS? nodeTests) qualifier*;
nodeTests : nodeTest | TREE_ALTERNATIVES nodeTest (PIPE nodeTest)* RPAREN;
nodeTest : AT? (XML_NAME | PREFIXED_NAME STAR? | STAR PREFIXED_NAME?) | (TREE_TEXT | TREE_NODE) LPAREN RPAREN;
qualifier : bindings | LBRACKET (INTEGER | TREE_LAST LPAREN RPAREN | condition) RBRACKET;
bindings : LBRACE binding (COMMA binding)* RBRACE;
binding : XML_NAME (VARIABLE | STRING | iri) (TREE_WITHOUT nodeTests)?;
condition : allOf (TREE_OR allOf)*;
allOf : test (TREE_AND test)*;
test
  : relativePath comparison?
  | normalized comparison
  | TREE_COUNT LPAREN relativePath RPAREN comparison
  | TREE_STRING_TEST LPAREN (relativePath | normalized) COMMA STRING (COMMA STRING)? RPAREN
  | TREE_NOT? LPAREN condition RPAREN
  ;
normalized : TREE_NORMALIZE LPAREN relativePath? RPAREN;
comparison : (EQUALS | COMPARISON) (VARIABLE | STRING | INTEGER | DOUBLE) | TREE_CONTAINS TREE_TEXT STRING;
relativePath : (DOT bindings? | step) axisStep*;

// Templates

constructTemplate : LBRACE triplesBlock? (xmlTemplate DOT? triplesBlock?)* RBRACE;
xmlTemplate : KW_XML LBRACE xmlElement+ RBRACE;
xmlElement : START_TAG (xmlAttribute | directive)* (EMPTY_TAG_END | TAG_END xmlContent* END_TAG);
directive : LBRACE XML_NAME VARIABLE+ RBRACE;
xmlAttribute : XML_NAME EQUALS QUOTE xmlText* QUOTE;
xmlContent : xmlElement | xmlText;
xmlText : CHARACTERS | REFERENCE | CDATA | LBRACE VARIABLE RBRACE;

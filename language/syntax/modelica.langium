// Modelica 3.6 (specification, appendix A), left-factored for a fixed lookahead of two tokens.
// It also takes Modelica 2 forms and a few common slips, so that lowering can name them and offer a fix.
// The terminals at the end are matched by scanner.ts, not by their patterns.
grammar Modelica

entry StoredDefinition:
    (within=WithinClause ';')? (classes+=TopLevelClass ';')*;

WithinClause: {infer WithinClause} 'within' name=Name?;

TopLevelClass: ScannedClass | {infer DeclaredElement} isFinal?='final'? definition=ClassDefinition;

// A class whose boundaries outline.ts has found. Its own text is parsed, as an Element, when someone reads it.
ScannedClass: {infer ScannedClass} SCANNED_CLASS;

// ---- Classes

ClassDefinition:
    words+='encapsulated'? words+='partial'?
    ( words+=('class' | 'model' | 'block' | 'record' | 'connector' | 'type' | 'package' | 'function')
    | words+='expandable' words+='connector'
    | words+=('pure' | 'impure') words+='operator'? words+='function'
    | words+='operator' words+=('record' | 'function')? )
    ( isClassExtends?='extends' name=Identifier modification=ClassModification? specifier=LongClass
    | name=Identifier ('=' specifier=(EnumerationClass | DerClass | ShortClass) | specifier=LongClass) );

LongClass:
    DescriptionString (elements+=ElementOrAnnotation ';')* sections+=Section*
    (external=ExternalClause ';' (annotations+=Annotation ';')*)?
    'end' endName=Identifier;

ShortClass:
    causality=('input' | 'output')? base=Name Subscripts? modification=ClassModification? Description;

EnumerationClass:
    'enumeration' '(' (isOpen?=':' | literals+=EnumerationLiteral (',' literals+=EnumerationLiteral)*)? ')' Description;

EnumerationLiteral: name=IDENT Description;

DerClass: 'der' '(' base=Name (',' inputs+=Identifier)+ ')' Description;

Section: ElementSection | EquationSection | AlgorithmSection;

ElementSection: ('public' | isProtected?='protected') (elements+=ElementOrAnnotation ';')*;

EquationSection: ('equation' | isInitial?=INITIAL_EQUATION) (equations+=(Equation | Annotation) ';')*;

AlgorithmSection: ('algorithm' | isInitial?=INITIAL_ALGORITHM) (statements+=(Statement | Annotation) ';')*;

ExternalClause:
    'external' language=STRING? (first=ReferenceOrCall ('=' second=ReferenceOrCall)?)? annotation=Annotation?;

// ---- Elements

ElementOrAnnotation: Element | Annotation;

Element: ScannedClass | ImportClause | ExtendsClause | DeclaredElement;

DeclaredElement:
    isRedeclare?='redeclare'? isFinal?='final'? isInner?='inner'? isOuter?='outer'?
    ( isReplaceable?='replaceable' definition=(ClassDefinition | ComponentClause) constraint=ConstrainingClause?
    | definition=(ClassDefinition | ComponentClause) );

ImportClause:
    'import' (alias=Identifier '=')? path+=Identifier ('.' path+=Identifier)*
    (isWildcard?='.*' | '.' (isWildcard?='*' | '{' names+=Identifier (',' names+=Identifier)* '}'))?
    Description;

ExtendsClause: 'extends' base=Name modification=ClassModification? annotation=Annotation?;

ConstrainingClause: ('constrainedby' | isModelica2?='extends') typeName=Name modification=ClassModification? Description;

ComponentClause: ComponentType declarations+=Declaration (',' declarations+=Declaration)*;

SingleComponentClause infers ComponentClause: ComponentType declarations+=Declaration;

fragment ComponentType:
    connection=('flow' | 'stream')? variability=('discrete' | 'parameter' | 'constant')?
    causality=('input' | 'output')? typeName=Name Subscripts?;

Declaration: name=IDENT Subscripts? modification=Modification? ('if' condition=Expression)? Description;

// ---- Modifications

Modification: classModification=ClassModification binding=Binding? | binding=Binding;

Binding: ('=' | isAssignment?=':=') (isBreak?='break' | value=Expression);

ClassModification: {infer ClassModification} '(' (arguments+=Argument (',' arguments+=Argument)*)? ')';

Argument: Redeclaration | ElementModification | InheritanceModification;

ElementModification:
    isEach?='each'? isFinal?='final'? (name=Name modification=Modification? DescriptionString | element=ReplaceableElement);

Redeclaration: 'redeclare' isEach?='each'? isFinal?='final'? element=(ReplaceableElement | FixedElement);

ReplaceableElement infers DeclaredElement:
    isReplaceable?='replaceable' definition=(ClassDefinition | SingleComponentClause) constraint=ConstrainingClause?;

FixedElement infers DeclaredElement: definition=(ClassDefinition | SingleComponentClause);

InheritanceModification: 'break' target=(ConnectEquation | Identifier);

// ---- Equations and statements

Equation: IfEquation | ForEquation | WhenEquation | ConnectEquation | SimpleEquation;

SimpleEquation: left=Operation (('=' | isAssignment?=':=') right=Expression)? Description;

ConnectEquation: 'connect' '(' left=ReferenceOrCall ',' right=ReferenceOrCall ')' Description;

IfEquation:
    'if' branches+=EquationBranch ('elseif' branches+=EquationBranch)*
    (hasElse?='else' (otherwise+=Equation ';')*)? 'end' 'if' Description;

WhenEquation: 'when' branches+=EquationBranch ('elsewhen' branches+=EquationBranch)* 'end' 'when' Description;

EquationBranch: condition=Expression 'then' (body+=Equation ';')*;

ForEquation: ForIndices 'loop' (body+=Equation ';')* 'end' 'for' Description;

Statement: IfStatement | ForStatement | WhileStatement | WhenStatement | JumpStatement | SimpleStatement;

SimpleStatement: target=(ReferenceOrCall | Parenthesized) ((':=' | isEquality?='=') value=Expression)? Description;

JumpStatement: keyword=('break' | 'return') Description;

IfStatement:
    'if' branches+=StatementBranch ('elseif' branches+=StatementBranch)*
    (hasElse?='else' (otherwise+=Statement ';')*)? 'end' 'if' Description;

WhenStatement: 'when' branches+=StatementBranch ('elsewhen' branches+=StatementBranch)* 'end' 'when' Description;

StatementBranch: condition=Expression 'then' (body+=Statement ';')*;

ForStatement: ForIndices 'loop' (body+=Statement ';')* 'end' 'for' Description;

WhileStatement: 'while' condition=Expression 'loop' (body+=Statement ';')* 'end' 'while' Description;

fragment ForIndices: 'for' indices+=ForIndex (',' indices+=ForIndex)*;

ForIndex: name=IDENT ('in' values=Expression)?;

// ---- Expressions

Expression: IfExpression | Operation;

// `else if` means the same as `elseif` here, and taking it in the loop keeps long chains off the stack.
IfExpression:
    'if' conditions+=Expression 'then' results+=Expression
    (('elseif' | 'else' 'if') conditions+=Expression 'then' results+=Expression)*
    'else' otherwise=Expression;

// Operands and operators in a row. lower-operation.ts applies the precedence of section 3.2: a rule for each
// level would cost eight rule calls for every operand.
Operation: items+=PrefixOperator* items+=Primary (items+=InfixOperator items+=PrefixOperator* items+=Primary)*;

PrefixOperator infers Operator: symbol=('-' | '+' | '.-' | '.+' | 'not');

InfixOperator infers Operator:
    symbol=('+' | '-' | '*' | '/' | '^' | '.+' | '.-' | '.*' | './' | '.^'
        | '<' | '<=' | '>' | '>=' | '==' | '<>' | 'and' | 'or' | ':');

Primary: ReferenceOrCall | Literal | Parenthesized | ArrayConstructor | Matrix;

Literal: number=NUMBER | text=STRING | truth=('true' | 'false') | isEnd?=END_INDEX | isMissing?=MISSING;

ReferenceOrCall:
    ( isGlobal?='.'? parts+=ReferencePart ('.' parts+=ReferencePart)* (isCall?='(' CallArguments? ')')?
    | keyword=('der' | 'initial' | 'pure') isCall?='(' CallArguments? ')' );

ReferencePart: name=IDENT Subscripts?;

fragment CallArguments: arguments+=CallArgument ((',' arguments+=CallArgument)+ | ForIndices)?;

CallArgument: NamedArgument | PartialApplication | Expression;

NamedArgument: name=IDENT '=' value=(PartialApplication | Expression);

PartialApplication: 'function' callee=Name '(' (arguments+=NamedArgument (',' arguments+=NamedArgument)*)? ')';

Parenthesized: {infer Parenthesized} '(' first=Expression? rest+=TupleSlot* ')' Subscripts?;

TupleSlot: {infer TupleSlot} ',' value=Expression?;

ArrayConstructor: {infer ArrayConstructor} '{' (elements+=Expression ((',' elements+=Expression)+ | ForIndices)?)? '}';

Matrix: '[' rows+=MatrixRow (';' rows+=MatrixRow)* ']';

MatrixRow: elements+=Expression (',' elements+=Expression)*;

fragment Subscripts: '[' subscripts+=(Colon | Expression) (',' subscripts+=(Colon | Expression))* ']';

Colon: {infer Colon} ':';

// ---- Names and descriptions

Name: isGlobal?='.'? parts+=Identifier ('.' parts+=Identifier)*;

Identifier: name=IDENT;

fragment Description: DescriptionString annotation=Annotation?;

fragment DescriptionString: (description+=STRING ('+' description+=STRING)*)?;

// `annotation(...)` is one token. Its inside is parsed, as a ClassModification, when someone reads it.
Annotation: {infer Annotation} ANNOTATION;

terminal INITIAL_EQUATION: /initial\s+equation/;
terminal INITIAL_ALGORITHM: /initial\s+algorithm/;
terminal ANNOTATION: /annotation\s*\([\s\S]*?\)/;
// `end` between square brackets.
terminal END_INDEX: /end(?=[^\[]*\])/;
terminal IDENT: /[_a-zA-Z]\w*|'([^'\\]|\\.)+'/;
terminal NUMBER: /(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?/;
terminal STRING: /"([^"\\]|\\[\s\S])*"/;
// These two stand for no text of their own. Error recovery inserts MISSING in place of an expression.
terminal SCANNED_CLASS: /<class>/;
terminal MISSING: /<missing>/;

hidden terminal WHITESPACE: /\s+/;
hidden terminal BLOCK_COMMENT: /\/\*[\s\S]*?\*\//;
hidden terminal LINE_COMMENT: /\/\/[^\n\r]*/;

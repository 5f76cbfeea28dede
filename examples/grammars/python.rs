//! Python 3.11. An f-string is one token, so what stands in its braces is not checked.

earley::grammar! {
    #![language(skip = blank, word = name, soft("match", "case", "_"), indent)]
    module = [0xFEFF [NEWLINE]] *statement;

    list<x>     = x *("," x);
    trailing<x> = list<x> [","];
    // In a list of one, the comma is what makes a tuple.
    bare<x>     = list<x> comma:[","];
    tuple<x>    = 1*(x ",") [x];

    // Statements

    statement = line / compound / 1*decorator definition => Decorated / definition;
    line      = simple *(";" simple) [";"] NEWLINE;
    block     = line / NEWLINE INDENT 1*statement DEDENT => Indented;

    simple = value => Expression
        / 1*(targets "=") value => Assign
        / single_target augmentation value => AugmentedAssign
        / single_target ":" annotation:expression ["=" value] => AnnotatedAssign
        / "return" [expressions]
        / "raise" [exception:expression ["from" cause:expression]]
        / "assert" test:expression ["," message:expression]
        / "del" trailing<deleted>
        / "import" list<imported_module>
        / "from" origin "import" imported_names
        / "global" list<name>
        / "nonlocal" list<name>
        / "pass" / "break" / "continue";
    value = expressions / yield_expression;
    augmentation = "+=" / "-=" / "*=" / "@=" / "/=" / "//=" / "%=" / "**="
        / "&=" / "|=" / "^=" / "<<=" / ">>=";

    origin          = dots:*"." dotted_name => Module / dots:1*"." => Package;
    imported_module = dotted_name ["as" alias:name];
    imported_names  = list<imported_name> => Bare / "(" trailing<imported_name> ")" => Bracketed / "*" => All;
    imported_name   = name ["as" alias:name];
    dotted_name     = name *("." name);

    compound = "if" named ":" block *elif_clause [else_clause]
        / "while" named ":" block [else_clause]
        / ["async"] "for" targets "in" expressions ":" block [else_clause] => For
        / ["async"] "with" contexts ":" block => With
        / "try" ":" block finally_clause => TryFinally
        / "try" ":" block 1*except_clause [else_clause] [finally_clause] => Try
        / "try" ":" block 1*except_star_clause [else_clause] [finally_clause] => TryStar
        / "match" subject ":" NEWLINE INDENT 1*case_clause DEDENT;
    elif_clause        = "elif" named ":" block;
    else_clause        = "else" ":" block;
    except_clause      = "except" [expression ["as" name]] ":" block;
    except_star_clause = "except" "*" expression ["as" name] ":" block;
    finally_clause     = "finally" ":" block;

    // `with (a, b):` has two contexts, and not one that is a tuple. Both readings end at the same
    // place, so the one that is written first wins.
    #[allow(ambiguous)]
    contexts           = bracketed_contexts / list<context> => Bare;
    bracketed_contexts = "(" trailing<context> ")";
    context            = expression ["as" target];

    decorator  = "@" named NEWLINE;
    definition = ["async"] "def" name "(" [parameters] ")" ["->" returns:expression] ":" block => Function
        / "class" name ["(" [arguments] ")"] ":" block;

    // Parameters. Once one has a default, all up to the `*` must have one.

    parameters        = signature<positional_parameters, other_parameters>;
    lambda_parameters = signature<lambda_positionals, lambda_others>;
    signature<positional, other> = positional ["," other] [","] => Positional / other [","] => Other;

    positional_parameters = before_star<parameter, default>;
    lambda_positionals    = before_star<name, lambda_default>;
    before_star<plain, optional> = list<plain> ["," slash:"/" *("," plain)] *("," optional) => Required
        / *(plain ",") list<optional> "," "/" *("," optional) => SlashAfterDefault
        / list<optional> => Optional;

    other_parameters = from_star<variadic, parameter, default>;
    lambda_others    = from_star<name, name, lambda_default>;
    from_star<rest, plain, optional> = "*" args:rest *("," (plain / optional)) ["," "**" kwargs:plain] => Variadic
        / "*" 1*("," (plain / optional)) ["," "**" kwargs:plain] => KeywordOnly
        / "**" kwargs:plain => Keywords;

    parameter      = name [":" annotation:expression];
    variadic       = name [":" annotation:star_expression];
    default        = parameter "=" expression;
    lambda_default = name "=" expression;

    // What can be assigned to, or deleted

    targets       = bare<star_target>;
    star_target   = target / "*" target => Starred;
    target        = place / "(" [target_group] ")" => Parentheses / "[" [targets] "]" => List;
    target_group  = target / tuple<star_target> => Tuple;
    single_target = place / "(" single_target ")" => Group;
    deleted       = place / "(" [trailing<deleted>] ")" => Tuple / "[" [trailing<deleted>] "]" => List;
    place         = name / primary "." name => Attribute / primary "[" slices "]" => Subscript;

    // Expressions. They are several rules, because some places take only the tighter kinds.

    expressions      = bare<star_expression>;
    star_expression  = expression / "*" arithmetic => Starred;
    element          = named / "*" arithmetic => Starred;
    named            = expression / name ":=" expression => Assignment;
    yield_expression = "yield" [expressions] / "yield" "from" expression => YieldFrom;

    expression = logic
        / then:logic "if" condition:logic "else" otherwise:expression => Conditional
        / "lambda" [lambda_parameters] ":" body:expression;

    logic = arithmetic
        / first:arithmetic 1*comparison => Compare
        / #[left(1)]   logic "or" logic
        / #[left(2)]   logic "and" logic
        / #[prefix(3)] "not" logic;
    comparison = comparator arithmetic;
    comparator = "==" / "!=" / "<" / "<=" / ">" / ">=" / "in" / "not" "in" => NotIn / "is" / "is" "not" => IsNot;

    arithmetic = primary
        / "await" primary
        / #[left(1)]   arithmetic "|" arithmetic => BitOr
        / #[left(2)]   arithmetic "^" arithmetic => BitXor
        / #[left(3)]   arithmetic "&" arithmetic => BitAnd
        / #[left(4)]   arithmetic ("<<" / ">>") arithmetic => Shift
        / #[left(5)]   arithmetic ("+" / "-") arithmetic => Sum
        / #[left(6)]   arithmetic ("*" / "@" / "/" / "//" / "%") arithmetic => Product
        / #[prefix(7)] ("+" / "-" / "~") arithmetic => Unary
        / #[right(8)]  arithmetic "**" arithmetic => Power;

    primary = name / number / imaginary / strings / "None" / "True" / "False" / "..." => Ellipsis
        / primary "." name => Attribute
        / primary "[" slices "]" => Subscript
        / primary "(" [call_arguments] ")" => Call
        / "(" [in_parentheses] ")" => Parentheses
        / "[" [members] "]" => List
        / "{" [in_braces] "}" => Braces;
    // Each bracket opens only one alternative, and what is inside it is chosen by a rule of its
    // own. That is quicker where brackets nest.
    in_parentheses = named / yield_expression / tuple<element> => Tuple / comprehension;
    in_braces      = members => Set / trailing<entry> => Dict / pair 1*for_clause => DictComprehension;
    members        = trailing<element> => Elements / comprehension;
    call_arguments = arguments / comprehension;

    comprehension = named 1*for_clause;
    for_clause    = ["async"] "for" targets "in" iterable:logic *("if" conditions:logic);
    entry         = pair / "**" arithmetic => Unpacked;
    pair          = key:expression ":" value:expression;
    strings       = 1*string => Text / 1*bytes => Bytes;

    slices = bare<slice>;
    slice  = named / unpacked / [lower:expression] ":" [upper:expression] [":" [step:expression]] => Range;

    // A plain argument may not follow a keyword, and a `*` may not follow a `**`.
    arguments        = signature<positionals, keywords>;
    positionals      = list<positional>;
    positional       = named / unpacked;
    keywords         = keyword *("," (keyword / unpacked)) ["," mappings] => Keyword / mappings;
    mappings         = unpacked_mapping *("," (keyword / unpacked_mapping));
    keyword          = name "=" expression;
    unpacked         = "*" expression;
    unpacked_mapping = "**" expression;

    // Patterns

    subject     = named / tuple<element> => Tuple;
    case_clause = "case" patterns ["if" guard:named] ":" block;
    patterns    = pattern / tuple<item_pattern> => Sequence;
    pattern     = closed_pattern *("|" closed_pattern) ["as" capture];
    closed_pattern = capture / "_" => Wildcard / constant
        / "(" [patterns] ")" => Parentheses
        / "[" [trailing<item_pattern>] "]" => List
        / "{" [mapping_pattern] "}" => Mapping
        / dotted_name "(" [class_pattern] ")" => Class;
    item_pattern    = pattern / "*" name => Rest;
    mapping_pattern = list<key_pattern> ["," "**" capture] [","] => Keys / "**" capture [","] => Rest;
    key_pattern     = constant ":" pattern;
    class_pattern   = list<pattern> *("," keyword_pattern) [","] => Positional / trailing<keyword_pattern> => Keyword;
    keyword_pattern = name "=" pattern;
    constant = strings / "None" / "True" / "False"
        / minus:["-"] number [("+" / "-") imaginary] => Number
        / minus:["-"] imaginary => Imaginary
        / name 1*("." name) => Value;

    // Tokens

    #[text] name    = (XID_START / "_") *XID_CONTINUE;
    #[text] capture = name except "_";

    #[text] number = '1'..='9' *(["_"] DIGIT) / digits<"0"> / float
        / %i "0b" ["_"] digits<BIT> / %i "0o" ["_"] digits<'0'..='7'> / %i "0x" ["_"] digits<HEXDIG>;
    #[text] imaginary = (float / digits<DIGIT>) %i "j";
    float     = ([digits<DIGIT>] "." digits<DIGIT> / digits<DIGIT> ".") [exponent] / digits<DIGIT> exponent;
    exponent  = %i "e" ["+" / "-"] digits<DIGIT>;
    digits<d> = d *(["_"] d);

    #[text] string = [%i "u" / %i "f"] quoted<any, escape>
        / (%i "r" / %i "fr" / %i "rf") quoted<any, raw_escape<any>>;
    #[text] bytes = %i "b" quoted<CHAR, byte_escape> / (%i "br" / %i "rb") quoted<CHAR, raw_escape<CHAR>>;
    quoted<c, e>   = short<'"', c, e> / short<'\'', c, e> / long<'"', c, e> / long<'\'', c, e>;
    // Three quotes always open a long string, and are never an empty one and the start of another.
    short<q, c, e> = q 1*(c except (q / '\\' / CR / LF) / e) q / q q !q;
    long<q, c, e>  = 3q *(*2q (c except (q / '\\') / e)) 3q;
    raw_escape<c>  = '\\' (c / CRLF);
    byte_escape    = raw_escape<CHAR except "x"> / "\\x" 2HEXDIG;
    escape         = raw_escape<any except ("x" / "u" / "U" / "N")> / "\\x" 2HEXDIG / "\\u" 4HEXDIG
        / "\\U00" ("0" HEXDIG / "10") 4HEXDIG / "\\N{" 1*(ALPHA / DIGIT / SP / "-") "}";

    blank   = SP / HTAB / 0x0C / '\\' (CRLF / CR / LF) / comment;
    comment = "#" *(any except (CR / LF));
    any     = 1..=0x10FFFF;
}

//! Specifications in Markdown, xml2rfc, HTML and reStructuredText, and folded lines.

use earley::Grammar;
use earley_compiler::Sources;
use earley_test_support::corpus;

/// The rules of a source with single spaces in them, and its problems, each after its line.
fn read(name: &str, text: &str) -> (Vec<String>, Vec<String>) {
    let mut sources = Sources::new();
    let source = sources.add_text(name, text, None);
    let line = |location| sources.position(location).unwrap().1;
    let rules = sources.definitions(source).map(|id| {
        let abnf = sources.abnf(id).unwrap();
        let words: Vec<_> = abnf.split_whitespace().collect();
        format!(
            "{}: {}",
            line(sources.definition(id).location),
            words.join(" ")
        )
    });
    let problems = sources.problems(source).iter();
    let problems = problems.map(|found| format!("{}: {}", line(found.location), found.message));
    (rules.collect(), problems.collect())
}

/// The text has just these rules and no problem, under its name and with no name to go by.
#[track_caller]
fn has_rules(name: &str, text: &str, rules: &[&str]) {
    for name in [name, "unnamed"] {
        for text in [
            text.into(),
            format!("\u{FEFF}{}", text.replace('\n', "\r\n")),
        ] {
            let found = read(name, &text);
            assert_eq!(found.0, rules, "{name}: {:?}", found.1);
            assert_eq!(found.1, [""; 0], "{name}");
        }
    }
}

#[test]
fn markdown_fences() {
    let text = r#"# Doors

size = the width of a door

```abnf
door = name [knock]
```

```toml
name = "front"
```

1. In a list:

   ~~~~ ABNF title="A name"
   name = 1*ALPHA
   ~~~~

> ``` {.abnf}
> knock = "!"
>       / "<&amp;>"
> ```

<!--
```abnf
name = "old"
```
-->

````markdown
```abnf
sample = "x"
```
````

<pre><code class="language-abnf">bell = &quot;*&quot;</code></pre>
"#;
    let rules = [
        "6: door = name [knock]",
        "16: name = 1*ALPHA",
        r#"20: knock = "!" / "<&amp;>""#,
        r#"36: bell = "*""#,
    ];
    has_rules("doors.md", text, &rules);
}

const KRAMDOWN: &str = r#"---
title: Doors
normative:
  RFC9999:
  NAMES: RFC9998
--- abstract

--- middle

# Syntax {#syntax}

~~~ abnf9110
doors = 1#name
name  = <name, see [NAMES], Section 2>
~~~
{: #doors title="Doors"}

~~~
size = big
~~~
{: .language-abnf}

~~~
width = 1*DIGIT
~~~
{: type="cddl"}

{::comment}
    hidden = 1*DIGIT
{:/comment}

--- back
"#;

#[test]
fn kramdown() {
    let rules = [
        "13: doors = 1#name",
        "14: name = <name, see [NAMES], Section 2>",
        "19: size = big",
    ];
    has_rules("draft-doors.md", KRAMDOWN, &rules);
}

const XML2RFC: &str = r#"<?xml version="1.0"?>
<!DOCTYPE rfc [
  <!ENTITY MUST "<bcp14>MUST</bcp14>">
]>
<rfc><middle><section><name>Doors</name>
<t>size = 1*DIGIT</t>
<sourcecode type="abnf"><![CDATA[doors = "<" name *("&amp;" name) ">"
]]></sourcecode>
<figure><artwork
   type='abnf'>
  <x:ref>name</x:ref> = &lt;name, see <xref target="NAMES"/>&gt;
  and  = "&amp;" / "&#x3C;" / "&#62;" ; &MUST; &eacute;
</artwork></figure>
<!-- <sourcecode type="abnf">old = "x"</sourcecode> -->
<sourcecode type="cddl">door = [* name]</sourcecode>
</section></middle><back><references>
<reference anchor="NAMES"><seriesInfo name="RFC" value="9998"/></reference>
</references></back></rfc>
"#;

#[test]
fn xml2rfc() {
    let rules = [
        r#"7: doors = "<" name *("&amp;" name) ">""#,
        "11: name = <name, see [NAMES]>",
        r#"12: and = "&" / "<" / ">" ; MUST &eacute;"#,
    ];
    has_rules("draft-doors.xml", XML2RFC, &rules);
}

#[test]
fn prose_finds_the_rfc_that_a_label_stands_for() {
    for document in [KRAMDOWN, XML2RFC] {
        let builder = Grammar::builder().abnf(document).start(["name"]);
        let builder = builder.import_abnf("rfc9997", "name = DIGIT");
        let grammar = builder
            .import_abnf("rfc9998", "name = ALPHA")
            .build()
            .unwrap();
        assert!(grammar.recognize("a").is_ok() && grammar.recognize("1").is_err());
    }
}

#[test]
fn html() {
    let text = r##"<!DOCTYPE html>
<title>An Example</title><script>let a = "<pre>b = 1*DIGIT</pre>";</script>
<h1>The Example Protocol</h1><h2>Doors</h2>
<PRE class=abnf><dfn id="door">door</dfn> = <a href="#name">name</a> <a knock> "<" <del>old</del></PRE>
<div class="sourcecode lang-abnf"><pre>a = b<br>b&nbsp;=&nbsp;c&#10;c = d</pre></div><pre lang="abnf">d = e</pre>
<div class="highlight-python"><div class="highlight"><pre>name = "x" * 3</pre></div></div>
<pre class="idl">size = 1*DIGIT</pre>
<pre class="grammar">
<span class="linenos">1</span>name = 1*ALPHA
</pre>
"##;
    let rules = [
        r#"4: door = name <a knock> "<""#,
        "5: a = b",
        "5: b = c",
        "5: c = d",
        "5: d = e",
        "9: name = 1*ALPHA",
    ];
    has_rules("doors.html", text, &rules);
}

#[test]
fn restructured_text() {
    let text = r#"Doors
~~~~~

.. code-block:: abnf
   :caption: A door

   door = name
          [knock]

.. code:: python

   name = "x" * 3

..
   old = 1*DIGIT

- A name is::

    name = 1*ALPHA

  size = the width of a door

.. note::

   .. sourcecode:: ABNF

      knock = bang

.. highlight:: toml

A setting::

   bang = "!" "!"
"#;
    let (rules, _) = read("doors.rst", text);
    assert_eq!(
        rules,
        [
            "7: door = name [knock]",
            "19: name = 1*ALPHA",
            "27: knock = bang"
        ]
    );
    assert_eq!(read("unnamed", text).0, rules);
}

#[test]
fn unlabelled_blocks_are_judged() {
    let text = r#"# Doors

## Names

```
door = 1*ALPHA [size]
```

    size = 1*DIGIT "cm"

```
area = width * height + 1
```

## Examples

```text
sample = "front" / "back"
```
"#;
    let (rules, problems) = read("doors.md", text);
    assert_eq!(
        rules,
        ["6: door = 1*ALPHA [size]", r#"9: size = 1*DIGIT "cm""#]
    );
    let expected = [
        "12: `area` was left out: it is not valid ABNF",
        "18: `sample` was left out: it is given as an example",
    ];
    assert_eq!(problems, expected);
}

#[test]
fn a_rule_that_is_given_twice_is_taken_once() {
    let text = "## Doors\n```abnf\na = b ; a door\na =/ \"x\"\nb = \"old\"\n...\n```\n\
                ## Collected ABNF\n```abnf\na  =  b\na =/ \"x\"\nb = \"new\"\n```\n";
    let (rules, problems) = read("doors.md", text);
    let names: Vec<_> = rules
        .iter()
        .map(|rule| rule.split_once(' ').unwrap().1)
        .collect();
    assert_eq!(names.len(), 3, "{rules:?}");
    assert!(
        problems.contains(&"5: `b` is defined differently elsewhere".into()),
        "{problems:?}"
    );
    assert!(
        problems
            .iter()
            .any(|found| found.starts_with("6: this line was left out"))
    );
    let grammar = Grammar::from_abnf(text).unwrap();
    assert_eq!(
        ["new", "x", "old"].map(|input| grammar.recognize(input).is_ok()),
        [true, true, false]
    );
}

#[test]
fn messages_have_the_documents_own_lines() {
    let error =
        Grammar::from_abnf("Doors\n\n<p>\n\n```abnf\na = 1*itme\nitem = ALPHA\n```").unwrap_err();
    let first = &error.errors()[0];
    assert_eq!((first.line(), first.column()), (Some(6), Some(7)));
    assert!(first.to_string().contains("6 | a = 1*itme"), "{first}");
}

#[test]
fn what_is_not_in_the_document_is_named() {
    let none = "found no ABNF in this document";
    for (name, text, missing) in [
        (
            "a.md",
            "~~~ abnf\n{::include a.abnf}\n~~~",
            "2: what `a.abnf`",
        ),
        (
            "a.xml",
            "<rfc>\n<sourcecode type='abnf' src='a.abnf'/>",
            "2: what `a.abnf`",
        ),
        (
            "a.xml",
            "<rfc><artwork type='abnf'>\n; a\n\n&rules;</artwork>",
            "4: what `&rules;`",
        ),
        (
            "a.rst",
            "Doors.\n\n.. literalinclude:: a.abnf",
            "3: what `a.abnf`",
        ),
    ] {
        let problems = read(name, text).1;
        assert!(problems[0].starts_with(missing), "{problems:?}");
        assert!(problems.last().unwrap().ends_with(none), "{problems:?}");
    }
    let error = Grammar::from_abnf("```ebnf\na = \"x\";\n```").unwrap_err();
    assert!(
        error.errors()[0].help().ends_with("blocks labelled `ebnf`"),
        "{error}"
    );
}

#[test]
fn folded_lines() {
    let single = "== NOTE: '\\' line wrapping per RFC 8792 ==\n\n\
                  a = \"hel\\\n    l\\\n  o\" b ; \\\\\n\nb = \"!\"\n";
    let double = "NOTE: '\\\\' line wrapping per RFC 8792\n\n\
                  a = \"hel\\\n   \\l\\\n\\o\" b ; \\\n\nb = \"!\"\n";
    for folded in [single, double] {
        let rules = [r#"3: a = "hello" b ; \"#, r#"7: b = "!""#];
        has_rules("folded.abnf", folded, &rules);
        has_rules(
            "folded.md",
            &format!("~~~ abnf\n{folded}~~~"),
            &[r#"4: a = "hello" b ; \"#, r#"8: b = "!""#],
        );
    }
}

#[test]
fn folding_in_an_rfc_crosses_pages_and_ends_with_its_figure() {
    let text = "Doors

1.  Syntax

   NOTE: '\\' line wrapping per RFC 8792

   door = \"front \\

Author                   Informational                    [Page 1]
\x0C
RFC 9999                     Doors                     January 2030

        door\" escape

   This figure is not folded:

   escape = %x5C name ; \\
   name = 1*ALPHA
";
    let rules = [
        r#"7: door = "front door" escape"#,
        r"17: escape = %x5C name ; \",
        "18: name = 1*ALPHA",
    ];
    assert_eq!(
        read("doors.txt", text),
        (rules.map(String::from).into(), Vec::new())
    );
}

#[test]
fn abnf_is_never_taken_for_markup() {
    let text = "; <pre>\n; ```abnf\na = \"&lt;\" ; a::\n\nb = a\n    <pre>\n\
                c = \"NOTE: '\\' line wrapping per RFC 8792\" ; \\\nd = c\n";
    for name in ["a.abnf", "a.md", "a.html", "a.rst"] {
        assert_eq!(read(name, text), read("a.abnf", text));
        assert_eq!(read(name, text).0.len(), 4);
    }
    assert!(Grammar::from_abnf(text).unwrap().recognize("&lt;").is_ok());

    let draft = "Markup\n\n1.  Syntax\n\n   tag = \"&lt;\" 1*ALPHA\n\n   So one writes:\n\n   \
                 <sourcecode type=\"abnf\">\n   ```abnf\n";
    assert_eq!(read("draft.txt", draft).0, [r#"5: tag = "&lt;" 1*ALPHA"#]);
}

#[test]
fn an_editable_grammar_keeps_its_markup() {
    earley::grammar! {
        #![editable]
        #![abnf = "<html><p>b = DIGIT<pre class=abnf>a = \"&amp;lt;\"</pre>"]
    }
    assert!(A::recognize("&lt;").is_ok() && A::grammar().recognize("&lt;").is_ok());
}

/// An RFC that is published as HTML with its pages in `<pre>`, or saved under another name, has the
/// same rules on the same lines.
#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn rfcs_keep_their_rules() {
    for file in corpus::files("rfc") {
        let text = corpus::text(&file);
        let plain = read("rfc.txt", &text);
        assert_eq!(read("rfc.md", &text), plain, "{file:?}");
        let escaped = text.replace('&', "&amp;").replace('<', "&lt;");
        let page = format!(
            "<html><pre>{}</pre>",
            escaped.replace('\x0C', "</pre><hr><pre>")
        );
        assert_eq!(read("rfc.html", &page).0, plain.0, "{file:?}");
    }
}

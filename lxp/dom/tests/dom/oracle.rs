//! Random expressions, on random and real documents, beside libxml2.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use perilune_dom::{Bindings, Document, Node, Query, Value};

use crate::choices::Choices;
use crate::expressions::Writer;
use crate::{files, random_bytes, seeds, shared};

fn build(folder: &Path) -> PathBuf {
    let program = folder.join("oracle");
    let status = Command::new("cc")
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/dom/oracle.c"))
        .args(["-I/usr/include/libxml2", "-lxml2", "-o"])
        .arg(&program)
        .status();
    assert!(status.unwrap().success());
    program
}

fn select(document: &Document, path: &str) -> Vec<Node> {
    let query = Query::new(path).unwrap();
    query
        .select(document, Document::TOP, &Bindings::default())
        .unwrap()
}

/// Gives how many of the expressions selected some node.
fn compare(oracle: &Path, path: &Path, names: &[&str], seed: u64) -> usize {
    let document = Document::parse(&fs::read(path).unwrap(), false).unwrap();
    let bytes = random_bytes(seed, 20_000);
    let choices = &mut Choices(&bytes);
    // libxml2 has its own order for namespace nodes. And it takes no child of an attribute's element
    // to follow the attribute, against section 5 of the standard.
    let mut expressions: Vec<_> = (0..100)
        .map(|_| Writer::new(choices, names, false).any())
        .collect();
    expressions.retain(|text| !(text.contains('@') && text.contains("following::")));
    let input = oracle.with_extension("txt");
    fs::write(&input, expressions.join("\n")).unwrap();
    let output = Command::new(oracle)
        .arg(path)
        .stdin(File::open(input).unwrap())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}: {output:?}", path.display());
    let answers = String::from_utf8(output.stdout).unwrap();
    assert_eq!(answers.lines().count(), expressions.len());

    let (all, mut selecting) = (select(&document, "/ | //node() | //@*"), 0);
    for (expression, answer) in expressions.iter().zip(answers.lines()) {
        let query = Query::new(expression).unwrap();
        let value = query
            .evaluate(&document, Document::TOP, &Bindings::default())
            .unwrap();
        let agrees = match &value {
            Value::Nodes(nodes) => {
                selecting += usize::from(!nodes.is_empty());
                let mut theirs: Vec<usize> = answer
                    .split_whitespace()
                    .map(|n| n.parse().unwrap())
                    .collect();
                theirs.sort();
                theirs.iter().map(|&index| &all[index]).eq(nodes)
            }
            Value::String(text) => {
                text.bytes().map(|b| format!("{b:02x}")).collect::<String>() == answer
            }
            Value::Boolean(truth) => answer == if *truth { "1" } else { "0" },
            // libxml2 does not always read the nearest number to its digits.
            Value::Number(ours) => answer.parse().is_ok_and(|theirs: f64| {
                *ours == theirs
                    || (ours.is_nan() && theirs.is_nan())
                    || (ours / theirs - 1.0).abs() < 1e-12
            }),
        };
        assert!(
            agrees,
            "{expression} in {}: {value:?}, but libxml2 gives {answer}",
            path.display()
        );
    }
    selecting
}

#[test]
#[ignore = "needs libxml2-dev, ../shared/xpath and ../shared/feeds"]
fn random_expressions_agree_with_libxml2() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("dom-oracle");
    fs::create_dir_all(&folder).unwrap();
    let (oracle, random, mut selecting) = (build(&folder), folder.join("random.xml"), 0);
    for seed in seeds(150) {
        fs::write(&random, Choices(&random_bytes(!seed, 300)).document()).unwrap();
        selecting += compare(&oracle, &random, &["a", "b", "p:a", "x"], seed);
    }
    assert!(selecting > 2000, "{selecting}");

    let mut real = 0;
    for path in [
        files(&shared().join("xpath/jaxen/xml")),
        files(&shared().join("feeds")),
    ]
    .concat()
    {
        let bytes = fs::read(&path).unwrap();
        // libxml2 has nodes for a DTD and for empty sections, and takes cubic time on large documents.
        let text = String::from_utf8_lossy(&bytes);
        let is_fit = str::from_utf8(&bytes).is_ok()
            && !text.contains("<!DOCTYPE")
            && !text.contains("[CDATA[]]");
        let Some(document) = Document::parse(&bytes, false).ok().filter(|_| is_fit) else {
            continue;
        };
        let named = select(&document, "(//* | //@*)[namespace-uri() = '']");
        if (1..80).contains(&select(&document, "//node()").len()) && !named.is_empty() {
            let names: Vec<_> = named.iter().map(|&node| document.name(node)).collect();
            compare(&oracle, &path, &names, real);
            real += 1;
        }
    }
    assert!(real > 40, "{real}");
}

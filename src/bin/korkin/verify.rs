//! `korkin verify`.

use crate::input::{Named, Reading, file_name, is_standard_input, read_text};
use crate::{Exit, output};
use korkin::{Code, CssCode, Error, ErrorKind, Result, Word};
use serde::{Deserialize, Deserializer, Serialize};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// A file with a code or several, or - for standard input
    code: PathBuf,
    /// What `korkin distance --json` wrote for it, or - for standard input
    #[arg(value_name = "RESULT.json")]
    result: PathBuf,
    /// A quantum CSS code: CODE is H_X, and OTHER is H_Z
    #[arg(long, value_name = "OTHER")]
    css: Option<PathBuf>,
    /// Write one line of JSON for each result
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

/// A result as it stands in a file. Its numbers are wide, so that a wrong one is wrong and not malformed.
/// A field that is absent claims nothing.
#[derive(Deserialize)]
#[serde(expecting = "a result of korkin distance")]
struct Claim {
    n: Option<i64>,
    k: Option<i64>,
    q: Option<i64>,
    #[serde(default, deserialize_with = "present")]
    lower: Option<Option<i64>>,
    #[serde(default, deserialize_with = "present")]
    upper: Option<Option<i64>>,
    exact: Option<bool>,
    #[serde(deserialize_with = "Option::deserialize")]
    witness: Option<Witness>,
    name: Option<String>,
    /// The two sides of a CSS code, each with bounds and a witness of its own.
    x: Option<Box<Claim>>,
    z: Option<Box<Claim>>,
}

/// Tells a field that is null from one that is absent.
fn present<'de, D: Deserializer<'de>>(json: D) -> Result<Option<Option<i64>>, D::Error> {
    Option::deserialize(json).map(Some)
}

#[derive(Deserialize)]
struct Witness {
    support: Vec<i64>,
    values: Vec<i64>,
}

#[derive(Serialize)]
struct Verdict {
    verified: bool,
    /// The witness's weight, if it is a word of the code.
    weight: Option<u32>,
    faults: Vec<String>,
}

pub fn run(args: &Args) -> Result<Exit> {
    if [&args.code, &args.result].into_iter().chain(&args.css).filter(|path| is_standard_input(path)).count() > 1 {
        return Err(Error::new(
            ErrorKind::Input,
            "standard input is named twice",
            "Put the code or the result in a file",
        ));
    }
    let (codes, css) = args.reading.codes(std::slice::from_ref(&args.code), args.css.as_deref())?;
    let in_result = |error: Error| error.in_file(file_name(&args.result));
    let claims = read_claims(&args.result).map_err(in_result)?;
    if css.is_none() && claims.iter().any(|claim| claim.x.is_some() || claim.z.is_some()) {
        return Err(in_result(Error::new(ErrorKind::Input, "this is the result of a CSS code", "Give H_Z with --css")));
    }
    let mut exit = Exit::Answered;
    for (named, claim) in pair(&codes, &claims).map_err(in_result)? {
        let verdict = judge(&named.code, css.as_ref(), claim).map_err(|error| error.in_file(&named.name))?;
        let name = (codes.len() > 1).then_some(&*named.name);
        if args.json {
            output::json(&verdict, name)?;
        } else {
            print(&verdict, claim, name, if css.is_some() { "logical operator" } else { "word" })?;
        }
        exit = exit.max(if verdict.verified { Exit::Answered } else { Exit::Refuted });
    }
    Ok(exit)
}

fn read_claims(path: &Path) -> Result<Vec<Claim>> {
    let text = read_text(path)?;
    let refuse = |cause| Error::new(ErrorKind::Input, cause, "Give the output of `korkin distance --json`");
    let claims: Result<Vec<Claim>, _> = serde_json::Deserializer::from_str(&text).into_iter().collect();
    let claims = claims.map_err(|error| refuse(format!("this is not a result: {error}")))?;
    if claims.is_empty() { Err(refuse("the file is empty".into())) } else { Ok(claims) }
}

/// Each result with its code: in order if they are as many, else by name, else all with the only code.
fn pair<'a>(codes: &'a [Named], claims: &'a [Claim]) -> Result<Vec<(&'a Named, &'a Claim)>> {
    if codes.len() == claims.len() {
        return Ok(codes.iter().zip(claims).collect());
    }
    let by_name =
        |claim: &'a Claim| Some((codes.iter().find(|named| Some(&named.name) == claim.name.as_ref())?, claim));
    let pairs: Vec<_> = claims.iter().filter_map(by_name).collect();
    match codes {
        _ if !pairs.is_empty() => {
            output::note(format_args!(
                "note: {} of the {} results name a code in this file",
                pairs.len(),
                claims.len()
            ));
            Ok(pairs)
        }
        [named] if claims.iter().all(|claim| claim.name.is_none()) => {
            Ok(claims.iter().map(|claim| (named, claim)).collect())
        }
        _ => {
            let cause = format!("there are {} results for {} codes, and no name matches", claims.len(), codes.len());
            Err(Error::new(ErrorKind::Input, cause, "Give one result for each code, in the same order"))
        }
    }
}

impl Witness {
    /// The word, or why this is none.
    fn word(&self, code: &Code) -> Result<Word, String> {
        let (length, q) = (code.matrix().columns() as i64, i64::from(code.field().order()));
        if self.support.len() != self.values.len() {
            Err(format!("the witness has {} positions but {} values", self.support.len(), self.values.len()))
        } else if let Some(j) = self.support.iter().find(|j| !(0..length).contains(j)) {
            Err(format!("position {j} of the witness is not among 0 to {}", length - 1))
        } else if !self.support.is_sorted_by(|a, b| a < b) {
            Err("the positions of the witness do not ascend".into())
        } else if let Some(value) = self.values.iter().find(|value| !(1..q).contains(value)) {
            Err(format!("the witness's value {value} is not a nonzero element of {}", code.field()))
        } else {
            Ok(Word::new(self.support.iter().zip(&self.values).map(|(&j, &value)| (j as u32, value as u16))))
        }
    }
}

/// The true weight of a witness, or why it is no witness.
type Weighed = Result<u32, String>;

fn judge(code: &Code, css: Option<&CssCode>, claim: &Claim) -> Result<Verdict> {
    let (n, k) = (code.n() as i64, css.map_or_else(|| code.k(), CssCode::k)? as i64);
    let mut faults = Vec::new();
    for (name, claimed, actual) in [("n", claim.n, n), ("k", claim.k, k), ("q", claim.q, code.field().order().into())] {
        let wrong = claimed.filter(|&claimed| claimed != actual);
        faults.extend(wrong.map(|claimed| format!("{name} is {actual}, not {claimed}")));
    }
    let mut check = |part: &Claim, side: Option<char>| {
        let weigh = |witness: &Witness| match (witness.word(code), css) {
            (Err(fault), _) => Ok(Err(fault)),
            (Ok(word), None) => weigh_word(code, &word),
            (Ok(word), Some(css)) => weigh_operator(css, &word, side),
        };
        let weight = part.witness.as_ref().map(weigh).transpose()?.transpose();
        let found = match &weight {
            Ok(weight) => bound_faults(part, weight.map(i64::from), n, k, claim.k.is_some()),
            Err(fault) => vec![fault.clone()],
        };
        let place = side.map_or(String::new(), |side| format!("on the {side} side, "));
        faults.extend(found.into_iter().map(|fault| format!("{place}{fault}")));
        Ok::<_, Error>(weight.unwrap_or(None))
    };
    let weight = check(claim, None)?;
    let sides =
        [('X', &claim.x), ('Z', &claim.z)].into_iter().filter_map(|(side, part)| Some((side, part.as_deref()?)));
    sides.clone().try_for_each(|(side, part)| check(part, Some(side)).map(drop))?;
    // The distance is the smaller side's, so no more of it is proved than of either side.
    for (side, part) in sides {
        if let (Some(Some(lower)), Some(Some(own))) = (claim.lower, part.lower) {
            faults.extend((lower > own).then(|| format!("lower is {lower}, but only {own} on the {side} side")));
        }
    }
    Ok(Verdict { verified: faults.is_empty(), weight, faults })
}

fn weigh_word(code: &Code, word: &Word) -> Result<Weighed> {
    Ok(match code.weight_of(word)? {
        None => Err("the witness is not a word of the code".into()),
        Some(0) => Err("the witness is zero on every sent position".into()),
        Some(weight) => Ok(weight),
    })
}

/// With no `side`, an operator of either kind will do.
fn weigh_operator(code: &CssCode, word: &Word, side: Option<char>) -> Result<Weighed> {
    let (is_x, is_z) = code.is_logical(word)?;
    let is_logical = is_x && side != Some('Z') || is_z && side != Some('X');
    Ok(if is_logical { Ok(word.support().len() as u32) } else { Err("the witness is not a logical operator".into()) })
}

/// What is wrong with the bounds, given the true weight of the witness.
fn bound_faults(claim: &Claim, weight: Option<i64>, n: i64, k: i64, knew_k: bool) -> Vec<String> {
    let mut faults = Vec::new();
    match (claim.upper, weight) {
        (Some(Some(upper)), Some(weight)) if upper != weight => {
            faults.push(format!("the witness has weight {weight}, but upper is {upper}"));
        }
        (Some(None), Some(weight)) => faults.push(format!("the witness has weight {weight}, but upper is null")),
        (Some(Some(upper)), None) => faults.push(format!("upper is {upper}, but there is no witness")),
        _ => {}
    }
    match (claim.lower, weight) {
        // A search that was stopped before it knew k has the bound that holds for any nonzero word.
        (Some(Some(1)), _) if !knew_k => {}
        (Some(Some(lower)), _) if k == 0 => faults.push(format!("lower is {lower}, but the code has no nonzero word")),
        (Some(Some(lower)), Some(weight)) if lower > weight => {
            faults.push(format!("lower is {lower}, but the witness has weight {weight}"));
        }
        (Some(Some(lower)), _) if lower > n - k + 1 => {
            faults.push(format!("lower is {lower}, which is above the Singleton bound {}", n - k + 1));
        }
        (Some(Some(lower)), _) if lower < 0 => faults.push(format!("lower is {lower}, which is negative")),
        (Some(None), _) if k > 0 => faults.push("lower is null, but the code has nonzero words".into()),
        _ => {}
    }
    match (claim.exact, claim.lower.map(|lower| lower == weight)) {
        (Some(true), _) if weight.is_none() && k > 0 => faults.push("exact is true, but there is no witness".into()),
        (Some(true), Some(false)) => faults.push("exact is true, but the bounds do not meet".into()),
        (Some(false), Some(true)) => faults.push("exact is false, but the bounds meet".into()),
        _ => {}
    }
    faults
}

fn print(verdict: &Verdict, claim: &Claim, name: Option<&str>, kind: &str) -> Result<()> {
    let name = name.map_or(String::new(), |name| format!("{name}: "));
    if !verdict.verified {
        return output::line(format_args!("{name}wrong: {}", verdict.faults.join("; ")));
    }
    match verdict.weight {
        Some(weight) => {
            output::line(format_args!("{name}verified: the witness is a {kind} of weight {weight}, so d <= {weight}"))
        }
        None => output::line(format_args!("{name}consistent: the result has no witness to check")),
    }?;
    match claim.lower {
        Some(Some(lower @ 2..)) => {
            output::line(format_args!("  d >= {lower} is not proved again; korkin distance does that"))
        }
        _ => Ok(()),
    }
}

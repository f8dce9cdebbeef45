//! `korkin verify`.

use crate::input::{Named, Reading, file_name, is_standard_input, read_text};
use crate::{Exit, output};
use korkin::{Code, Error, ErrorKind, Result, Word};
use serde::{Deserialize, Deserializer, Serialize};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// A file with a code or several, or - for standard input
    code: PathBuf,
    /// What `korkin distance --json` wrote for it, or - for standard input
    #[arg(value_name = "RESULT.json")]
    result: PathBuf,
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
    if is_standard_input(&args.code) && is_standard_input(&args.result) {
        return Err(Error::new(
            ErrorKind::Input,
            "standard input is named twice",
            "Put the code or the result in a file",
        ));
    }
    let codes = args.reading.all(&args.code)?;
    let in_result = |error: Error| error.in_file(file_name(&args.result));
    let claims = read_claims(&args.result).map_err(in_result)?;
    let mut exit = Exit::Answered;
    for (named, claim) in pair(&codes, &claims).map_err(in_result)? {
        let verdict = judge(&named.code, claim).map_err(|error| error.in_file(&named.name))?;
        let name = (codes.len() > 1).then_some(&*named.name);
        if args.json {
            output::json(&verdict, name)?;
        } else {
            print(&verdict, claim, name)?;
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

fn judge(code: &Code, claim: &Claim) -> Result<Verdict> {
    let (n, k, q) = (code.n() as i64, code.k()? as i64, i64::from(code.field().order()));
    let mut faults = Vec::new();
    for (name, claimed, actual) in [("n", claim.n, n), ("k", claim.k, k), ("q", claim.q, q)] {
        let wrong = claimed.filter(|&claimed| claimed != actual);
        faults.extend(wrong.map(|claimed| format!("{name} is {actual}, not {claimed}")));
    }
    let weight = match claim.witness.as_ref().map(|witness| witness.word(code)) {
        None => Ok(None),
        Some(Err(fault)) => Err(fault),
        Some(Ok(word)) => match code.weight_of(&word)? {
            None => Err("the witness is not a word of the code".into()),
            Some(0) => Err("the witness is zero on every sent position".into()),
            weight => Ok(weight),
        },
    };
    match &weight {
        Ok(weight) => faults.extend(bound_faults(claim, weight.map(i64::from), n, k)),
        Err(fault) => faults.push(fault.clone()),
    }
    Ok(Verdict { verified: faults.is_empty(), weight: weight.unwrap_or(None), faults })
}

/// What is wrong with the bounds, given the true weight of the witness.
fn bound_faults(claim: &Claim, weight: Option<i64>, n: i64, k: i64) -> Vec<String> {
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
        (Some(Some(1)), _) if claim.k.is_none() => {}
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

fn print(verdict: &Verdict, claim: &Claim, name: Option<&str>) -> Result<()> {
    let name = name.map_or(String::new(), |name| format!("{name}: "));
    if !verdict.verified {
        return output::line(format_args!("{name}wrong: {}", verdict.faults.join("; ")));
    }
    match verdict.weight {
        Some(weight) => {
            output::line(format_args!("{name}verified: the witness is a word of weight {weight}, so d <= {weight}"))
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

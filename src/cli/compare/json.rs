//! A comparison under `--json`.

use serde_json::{Value, json};

use super::reasons;
use crate::analysis::compare::{Algorithms, Comparison, Direction, Extent, Isomorphism, Relation, Sides};
use crate::cli::listing::{results_in_json, shown};

pub fn comparison(
    comparison: &Comparison,
    algorithms: &Algorithms,
    required: Relation,
    related: Option<&[Sides<String>]>,
) -> Value {
    let mut json = json!({});
    let mut explanations = json!({});
    for (relation, verdict) in comparison.verdicts.iter() {
        json[key(relation)] = reasons::answer(verdict.answer).into();
        if let Some(reason) = &verdict.reason {
            explanations[key(relation)] = reasons::reason(reason, algorithms).into();
        } else if let Some(counterexample) = &verdict.counterexample {
            explanations[key(relation)] = counterexample.difference.to_string().into();
        }
    }
    json["all_inputs"] = comparison.covers_all_inputs.into();
    json["reasons"] = explanations;
    json["maps"] = Value::from(comparison.verdicts[required].maps.as_ref().map(|maps| {
        let table = |direction| Value::from_iter(reasons::table(maps, direction, algorithms).map(Value::from));
        json!({ "in": table(Direction::In), "out": table(Direction::Out) })
    }));
    json["renaming"] = comparison.isomorphism.as_ref().map(names).into();
    json["relation"] = related.map(pairs).into();
    json["distinction"] = Value::from(comparison.distinction.as_ref().map(|distinction| {
        let Sides { a, b } = algorithms.each_ref().map(|algorithm| &algorithm.interpretation);
        json!({
            "inputs": shown(&distinction.inputs, &distinction.input_type),
            "a": results_in_json(&distinction.results.a, &a.output),
            "b": results_in_json(&distinction.results.b, &b.output),
            "complete": distinction.is_complete,
        })
    }));
    json
}

fn key(relation: Relation) -> &'static str {
    match relation {
        Relation::Isomorphic => "isomorphic",
        Relation::AlgorithmicallyEquivalent => "algorithmically_equivalent",
        Relation::AlgorithmicallySimulated => "algorithmically_simulated",
        Relation::ComputationallyEquivalent => "computationally_equivalent",
        Relation::ComputationallySimulated => "computationally_simulated",
        Relation::SameResults => "same_results",
    }
}

fn names(isomorphism: &Isomorphism) -> Value {
    let mut json = json!({ "symbols": pairs(&isomorphism.symbols), "vertices": pairs(&isomorphism.vertices) });
    if let Extent::Renaming { fields } = &isomorphism.extent {
        json["fields"] = pairs(fields);
    }
    json
}

fn pairs(pairs: &[Sides<String>]) -> Value {
    pairs.iter().map(|pair| json!([pair.a, pair.b])).collect()
}

//! The JSON Schema of a scenario, for editors.

use super::keys::{self, Key};
use super::scenario::{CLOCKS, DAYS, FAMILIES, FOLLOW, INTERRUPTED, WHEN_FULL};
use crate::import::{Layout, MARKS};
use crate::model::{Launch, MaintenanceClock, Metric, Phase, Realization};
use crate::policy::{Entry, Registry, Risk};
use crate::study::Reference;
use serde_json::{Value, json};

fn form(name: &str) -> Value {
    json!({"$ref": format!("#/definitions/{name}")})
}

fn map(groups: &[&[Key]]) -> Value {
    let property =
        |key: &Key| (key.name.to_string(), json!({"description": key.about, "anyOf": [form(key.form), form("open")]}));
    let properties: serde_json::Map<_, _> = groups.iter().flat_map(|keys| keys.iter().map(property)).collect();
    json!({"type": "object", "properties": properties, "additionalProperties": false})
}

fn or_open(name: &str) -> Value {
    json!({"anyOf": [form(name), form("open")]})
}

fn list(item: &str) -> Value {
    json!({"type": "array", "items": or_open(item)})
}

fn by_name(item: &str) -> Value {
    json!({"type": "object", "additionalProperties": or_open(item)})
}

fn words<T>(choices: &[(&str, T)]) -> Value {
    json!({"enum": choices.iter().map(|choice| choice.0).collect::<Vec<_>>()})
}

fn named<T>(entries: &[Entry<T>]) -> Value {
    json!({"anyOf": entries.iter().map(|entry| json!({"const": entry.name, "description": entry.about})).collect::<Vec<_>>()})
}

pub(crate) fn schema(registry: &Registry) -> Value {
    let any = |forms: &[Value]| json!({"anyOf": forms});
    let requiring = |mut map: Value, keys: &[&str]| {
        map["required"] = json!(keys);
        map
    };
    let pair = |item: &str| json!({"type": "array", "items": or_open(item), "minItems": 2, "maxItems": 2});
    let days = DAYS.map(|day| format!("[{}{}]{}", &day[..1], day[..1].to_uppercase(), &day[1..3])).join("|");
    let week = json!({"type": "object", "propertyNames": {"pattern": format!("^({days})")}, "additionalProperties": or_open("spans")});
    let short_step =
        json!({"type": "object", "additionalProperties": or_open("work"), "minProperties": 1, "maxProperties": 1});
    let definitions = [
        ("open", any(&[json!({"type": "null"}), json!({"type": "string", "pattern": "^\\$"})])),
        ("any", json!({})),
        ("text", json!({"type": ["string", "number", "boolean"]})),
        ("texts", any(&[form("text"), list("text")])),
        ("flag", any(&[json!({"type": "boolean"}), json!({"enum": ["yes", "no", "on", "off"]})])),
        ("number", json!({"type": "number"})),
        ("count", json!({"type": "integer", "minimum": 0})),
        ("buffer", any(&[form("count"), json!({"const": "unlimited"})])),
        ("instant", any(&[json!({"type": "number", "minimum": 0}), json!({"type": "string", "pattern": "^[0-9]"})])),
        ("due", any(&[form("number"), form("instant")])),
        ("distribution", requiring(map(&[keys::DISTRIBUTION]), &["dist"])),
        ("bound", any(&[form("instant"), form("distribution")])),
        ("time", any(&[form("bound"), pair("bound")])),
        ("work", any(&[form("time"), requiring(map(&[keys::BY_MACHINE]), &["by_machine"])])),
        ("times", any(&[list("work"), by_name("work"), form("bound")])),
        ("span", pair("instant")),
        ("spans", list("span")),
        ("stage", map(&[keys::STAGE, keys::MACHINE_RULES])),
        ("listed_stage", any(&[form("stage"), form("text")])),
        ("stages", any(&[list("listed_stage"), form("count")])),
        ("machine", any(&[map(&[keys::MACHINE, keys::MACHINE_RULES]), form("text")])),
        ("machines", any(&[form("count"), list("machine"), json!({"const": "unlimited"})])),
        ("eligibility", json!({"const": "nested"})),
        ("learning", map(&[keys::LEARNING])),
        ("setup", map(&[keys::SETUP])),
        ("setup_times", any(&[form("time"), by_name("time")])),
        ("change_times", any(&[form("time"), by_name("setup_times")])),
        ("failures", requiring(map(&[keys::FAILURES]), &["between", "repair"])),
        ("clock", words(&CLOCKS)),
        ("interrupted", words(&INTERRUPTED)),
        ("shifts", any(&[requiring(map(&[keys::SHIFTS]), &["period", "open"]), week])),
        ("when_full", words(&WHEN_FULL)),
        ("batch", any(&[form("count"), requiring(map(&[keys::BATCH]), &["size"])])),
        ("resource", any(&[form("text"), requiring(map(&[keys::RESOURCE]), &["name"])])),
        ("resources", list("resource")),
        ("phase", words(&Phase::NAMES)),
        ("phases", any(&[form("phase"), list("phase")])),
        (
            "need_part",
            any(&[
                form("text"),
                json!({"type": "object", "properties": {"any": or_open("texts")}, "additionalProperties": or_open("count")}),
            ]),
        ),
        ("need", any(&[form("need_part"), list("need_part")])),
        ("needs", map(&[keys::NEEDS])),
        ("maintenance", requiring(map(&[keys::MAINTENANCE]), &["every", "takes"])),
        ("maintenance_clock", words(&MaintenanceClock::NAMES)),
        ("ways", by_name("time")),
        ("travel", by_name("ways")),
        ("branch", any(&[form("route"), requiring(map(&[keys::BRANCH]), &["route"])])),
        ("branches", list("branch")),
        ("release", requiring(map(&[keys::RELEASE]), &["norm", "every"])),
        ("running", requiring(map(&[keys::RUNNING]), &["machine"])),
        ("schedule", any(&[named(&registry.planners), requiring(map(&[keys::PLAN_FILE]), &["file"])])),
        ("follow", words(&FOLLOW)),
        ("keep", requiring(map(&[keys::PLAN_FILE, keys::KEEP]), &["file", "until"])),
        ("either", by_name("work")),
        ("then", any(&[form("text"), by_name("number")])),
        ("step", any(&[map(&[keys::STEP]), short_step])),
        ("route", list("step")),
        ("routes", by_name("route")),
        ("random_route", requiring(map(&[keys::RANDOM_STEPS]), &["steps", "time"])),
        ("stream_route", any(&[form("route"), requiring(map(&[keys::RANDOM_ROUTE]), &["random"])])),
        ("job", any(&[map(&[keys::JOB]), list("work")])),
        ("jobs", any(&[list("job"), map(&[keys::JOB_SOURCE, keys::FILE])])),
        ("stream", map(&[keys::GENERATE])),
        ("generate", any(&[form("stream"), list("stream")])),
        ("generated_due", any(&[map(&[keys::FLOW_FACTOR]), form("time")])),
        ("columns", map(&[keys::COLUMNS])),
        ("layout", words(&Layout::NAMES)),
        ("decimal", words(&MARKS)),
        ("dates", words(&super::file_options::DATES)),
        ("family", words(&FAMILIES)),
        ("shape", words(&Realization::ALL.map(|shape| (shape.name(), ())))),
        (
            "realization",
            any(&[form("shape"), map(&[keys::REALIZATION]), json!({"type": "string", "pattern": "=.*\\)$"})]),
        ),
        ("realizations", any(&[form("realization"), list("realization")])),
        (
            "objective",
            any(&[
                json!({"enum": Metric::objectives().map(Metric::key).collect::<Vec<_>>()}),
                json!({"type": "string"}),
                map(&[keys::OBJECTIVE]),
            ]),
        ),
        ("formulas", by_name("text")),
        ("reference", any(&[words(&Reference::NAMES), form("text")])),
        ("launch", words(&Launch::NAMES)),
        ("factors", json!({"type": "object"})),
        ("sequence", any(&[named(&registry.sequences), list("text")])),
        ("assign", named(&registry.assigners)),
        ("dispatch", any(&[named(&registry.rules), requiring(map(&[keys::FORMULA]), &["formula"])])),
        ("risk", words(&Risk::NAMES)),
        ("policy", any(&[form("sequence"), form("dispatch"), map(&[keys::POLICY, keys::POLICY_OPTIONS])])),
        ("policies", any(&[list("policy"), json!({"allOf": [form("policy"), {"not": {"type": "array"}}]})])),
    ];
    let mut schema = requiring(map(&[keys::SCENARIO]), &["jobs"]);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "shopsim scenario".into();
    schema["definitions"] = Value::Object(definitions.into_iter().map(|(name, form)| (name.into(), form)).collect());
    schema
}

//! What a header's words suggest of the numbers below it. Words are in lower case and without accents.

use super::heading::{Heading, folded};
use super::vocabulary::{MONEY, SETUP, TIME, has};

const TIME_ENDINGS: &str = "time zeit zeiten dauer tijd aika ido 时间 時間 工时 工時 시간";

/// Times that are no work on a machine.
const OUTCOMES: &str = "lead leadtime slack wait waiting queue idle flow flowtime completion turnaround tardiness lateness earliness \
    delay makespan response elapsed delivery move travel downtime overtime end wartezeit liegezeit durchlaufzeit lieferzeit \
    transportzeit verspatung attente retard espera retraso attesa ritardo ожидание";

/// What is measured of a part or an order, in money or by a gauge.
const MEASURES: &str = "length width height depth thickness diameter dia radius area volume mass weight density size temperature temp \
    pressure speed feed rpm power energy consumption voltage humidity margin profit revenue sales income discount tax budget stock \
    inventory demand percent percentage pct rate ratio share yield efficiency availability utilisation utilization oee capacity \
    defects scrap rejects count pieces workers operators score rank risk probability revision version level value distance \
    lange laenge breite hohe hoehe tiefe dicke durchmesser flache menge marge gewinn umsatz rabatt bestand energie ausschuss \
    longueur largeur hauteur epaisseur diametre benefice remise longitud largo ancho alto altura espesor diametro margen beneficio \
    descuento temperatura lunghezza larghezza altezza spessore margine comprimento largura lucro lengte breedte dlugosc szerokosc \
    длина ширина высота масса прибыль 长度 宽度 高度 重量 利润 温度 長さ";
const MEASURE_ENDINGS: &str = "lange laenge breite hohe preis kosten gewicht temperatur verbrauch nummer";

/// Of people and places: a table that has them is about something else.
const UNRELATED: &str = "age salary wage rating grade gpa population gdp latitude longitude lat lon zip postcode phone experience \
    tenure votes points goals alter gehalt lohn bewertung einwohner salaire edad salario sueldo poblacion eta stipendio idade leeftijd \
    wiek возраст зарплата 年龄 工资 年齢";
const SUBJECTS: &str = "city country state region town student pupil employee person player team patient user firstname lastname \
    surname stadt land mitarbeiter ville pays ciudad pais";

const OTHER_UNITS: &str =
    "mm cm km in inch ft m2 m3 l ml g kg lb lbs oz pcs pc stk units eur usd gbp chf kw kwh w v bar psi rpm nm db";

/// Each with any of [`PROCESS_ENDINGS`].
const PROCESSES: &str = "cut saw mill drill turn lath grind weld bend fold punch press stamp form cast mold mould forg machin bor hon \
    deburr polish sand blast wash clean rins dry bak cook mix fill seal label pack wrap paint coat plat prim spray dy print bind \
    glu sew stitch knit weav iron assembl mount fit test inspect inspection check qc qa finish prep preparation oven furnace kiln heat \
    harden anneal cur cool laser cnc edm solder trim roll extrud inject load unload sort pick treatment autoclav shear fabrication \
    rework repair sag fras dreh bohr schleif schweiss bieg stanz schneid zuschnitt lackier montag montier pruf verpack hart wasch ofen \
    coup decoup soudur soudag peintur percag fraisag usinag pliag emballag control cort soldadur pintur ensambl empaqu torn fresad \
    tagli saldatur verniciatur резка сварка покраска сборка упаковка 切割 焊接 喷漆 装配 包装 切断 溶接 塗装 組立";
const PROCESS_ENDINGS: &str = "e s y a o en er ed ing ting ping ning ming ring ter ion age aging ung erei ado aje";

const MACHINE: &str = "machine machines mach mc m station stations st stage stages s ws wc workstation workcenter workcentre resource \
    res center centre line cell processor server maschine maschinen anlage arbeitsplatz stufe poste etape maquina maq estacion etapa \
    macchina fase maszyna stroj makine mesin станок 机器 机床 设备 機械";
const STEP: &str = "op ops o operation operations step steps task process proc arbeitsgang vorgang schritt operacion operazione \
    operacao операция 工序 工程";
const JOB: &str = "job jobs j order orders workorder wo productionorder lot batch part product item auftrag auftrage auftragsnummer \
    auftragsnr fertigungsauftrag teil artikel produkt commande ordre of orden pedido trabajo pieza producto ordine commessa ordem \
    zlecenie opdracht siparis заказ работа 订单 工件 作业 ジョブ 注文";

impl Heading {
    /// Its words without the numbers at their ends.
    pub(super) fn stems(&self) -> impl DoubleEndedIterator<Item = &str> + Clone {
        let stems = self.words.iter().map(|word| word.trim_end_matches(|c: char| c.is_ascii_digit()));
        stems.filter(|stem| !stem.is_empty())
    }

    /// The last number in it, as the 2 of `M2`.
    pub(super) fn number(&self) -> Option<u64> {
        let digits = self.words.iter().rev().map(|word| word.trim_start_matches(|c: char| !c.is_ascii_digit()));
        digits.into_iter().find_map(|digits| digits.parse().ok())
    }

    pub(in crate::import) fn says(&self, list: &str) -> bool {
        self.stems().any(|stem| has(list, stem)) || has(list, &String::from_iter(self.stems()))
    }

    fn ends_a_word_in(&self, endings: &str) -> bool {
        self.stems().any(|stem| endings.split_whitespace().any(|ending| stem.ends_with(ending)))
    }

    pub(in crate::import) fn says_time(&self) -> bool {
        self.unit.is_some() || self.says(TIME) || self.ends_a_word_in(TIME_ENDINGS)
    }

    /// Such as `Duration`: the time of the whole job, and not that of one stage.
    pub(super) fn says_only_time(&self) -> bool {
        self.role == super::Role::Time
            && !self.says_process()
            && self.says_time()
            && self.name.to_lowercase() != "processing"
    }

    pub(super) fn says_outcome(&self) -> bool {
        self.says(OUTCOMES) && !self.says_process()
    }

    pub(in crate::import) fn says_setup(&self) -> bool {
        self.says(SETUP) || self.words.windows(2).any(|pair| pair == ["set", "up"])
    }

    /// What is left of `Cut setup (min)` or `Cut run time` to name the stage.
    pub(super) fn subject(&self) -> String {
        let is_general = |word: &&String| has(SETUP, word) || has(TIME, word) || has("run set up", word);
        self.words.iter().filter(|word| !is_general(word)).map(String::as_str).collect()
    }

    pub(super) fn says_process(&self) -> bool {
        self.stems().any(is_process)
    }

    pub(in crate::import) fn is_work(&self) -> bool {
        self.says_process() || self.says_machine() || self.says_step() || self.says_time()
    }

    pub(in crate::import) fn says_machine(&self) -> bool {
        self.says(MACHINE) && !self.has_lone_letter()
    }

    pub(super) fn says_step(&self) -> bool {
        self.says(STEP) && !self.has_lone_letter()
    }

    pub(in crate::import) fn says_job(&self) -> bool {
        self.says(JOB) && !self.says(MACHINE)
    }

    /// `M` or `S` may be anything; with a number after it, it is a machine or a stage.
    fn has_lone_letter(&self) -> bool {
        self.number().is_none() && self.stems().all(|stem| stem.is_ascii() && stem.len() == 1)
    }

    pub(super) fn is_unrelated(&self) -> bool {
        self.says(UNRELATED) && !self.says_time()
    }

    pub(super) fn names_other_subjects(&self) -> bool {
        self.says(SUBJECTS)
    }

    /// Whether its numbers measure something other than time. `Pressure test` is a stage, and `Test pressure` is not.
    pub(in crate::import) fn is_foreign(&self) -> bool {
        let is_measure = self.says(MEASURES) || self.says(UNRELATED) || self.ends_a_word_in(MEASURE_ENDINGS);
        let is_work = self.stems().next_back().is_some_and(is_process) || self.says_time() || self.per_unit.is_some();
        self.says(MONEY) && self.unit.is_none() || self.has_other_unit() || is_measure && !is_work
    }

    fn has_other_unit(&self) -> bool {
        let bracketed = self.name.strip_suffix([')', ']']).and_then(|name| name.rsplit(['(', '[']).next());
        self.name.contains(['%', '€', '$', '£', '¥', '°'])
            || bracketed.is_some_and(|unit| has(OTHER_UNITS, &folded(unit)))
    }
}

fn is_process(word: &str) -> bool {
    let roots = PROCESS_ENDINGS.split(' ').filter_map(|ending| word.strip_suffix(ending));
    word.len() > 1 && !has(MACHINE, word) && roots.chain([word]).any(|root| has(PROCESSES, root))
}

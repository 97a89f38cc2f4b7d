//! What planners call their columns, in several languages. Words are in lower case, without accents or spaces.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Id,
    Release,
    Due,
    Weight,
    Kind,
    Quantity,
    /// With a row per operation: its stage, its time, and its place in the route.
    Stage,
    Time,
    Step,
    Setup,
    /// The unit of a row's times, and the quantity that its time is for.
    Unit,
    Base,
    /// All the steps of a job in one cell.
    Route,
    /// In a table of work centres.
    Machines,
    /// In an event log: an operation's two ends, or which of them a row is and when.
    Start,
    End,
    Lifecycle,
    Stamp,
    /// The id where nothing better is, and else the type.
    Product,
    Total,
    /// Not about scheduling.
    Aside,
    /// Could be a stage or something else.
    Unclear,
    Unknown,
}

impl Role {
    /// Under `columns`.
    pub(crate) const KEYS: [(&str, Self); 18] = [
        ("id", Self::Id),
        ("release", Self::Release),
        ("due", Self::Due),
        ("weight", Self::Weight),
        ("type", Self::Kind),
        ("quantity", Self::Quantity),
        ("stage", Self::Stage),
        ("step", Self::Step),
        ("setup", Self::Setup),
        ("unit", Self::Unit),
        ("base", Self::Base),
        ("route", Self::Route),
        ("product", Self::Product),
        ("machines", Self::Machines),
        ("start", Self::Start),
        ("end", Self::End),
        ("lifecycle", Self::Lifecycle),
        ("timestamp", Self::Stamp),
    ];
}

/// Whole headers, once [`FILLERS`] are taken out. Where columns compete for a role, the earlier word wins.
const HEADERS: [(Role, &str); 16] = [
    (
        Role::Id,
        "job jobs id order orders workorder wo productionorder task batch lot name auftrag auftrage auftragsnummer auftragsnr \
      fertigungsauftrag commande ordre tache travail orden pedido trabajo tarea ordine commessa lavoro ordem tarefa zlecenie zakazka \
      opdracht siparis заказ работа задание 订单 工件 作业 ジョブ 注文 nom nombre nome no nr num number nummer numero numer n номер 编号 序号 番号 \
      lp lfd pos position index idx serial ref reference ticket row unnamed0",
    ),
    (
        Role::Release,
        "release released releases ready arrival arrives available availablefrom earlieststart earliest start r rj ri freigabe \
      freigabetermin freigabedatum ankunft starttermin startdatum beginn disponibilite arrivee debut lancement liberacion llegada inicio \
      rilascio arrivo liberacao chegada поступление 到达时间",
    ),
    (
        Role::Due,
        "due deadline duedates dueby needby neededby requiredby promised promise dj di termin liefertermin lieferdatum endtermin \
      fertigstellungstermin fallig faellig falligkeit faelligkeit falligkeitsdatum frist echeance delai limite vencimiento plazo scadenza \
      prazo vencimento leverdatum leveransdatum срок 交期 交货期 納期",
    ),
    (
        Role::Weight,
        "weight weights wj wi importance priority prio penalty gewicht gewichtung prioritat prioritaet poids priorite peso \
      prioridad priorita prioridade waga priorytet вес приоритет 权重",
    ),
    (
        Role::Kind,
        "type kind family class category group colour color typ art familie farbe sorte famille couleur tipo familia famiglia \
      soort тип 类型",
    ),
    (
        Role::Quantity,
        "quantity qty count copies units pieces pcs amount lotsize batchsize menge anzahl stuck stueck stuckzahl stueckzahl \
      losgrosse quantite qte cantidad quantita quantidade aantal antal ilosc количество 数量",
    ),
    (
        Role::Stage,
        "stage workcenter workcentre workstation station machine resource process stufe arbeitsplatz maschine etape poste \
      etapa maquina estacion fase macchina stanowisko станок этап 机器 工序 machines workcenters wc wrkctr workctr equipment \
      eligiblemachines alternativemachines possiblemachines machineoptions maschinen anlage ressource postecharge centretravail centro \
      centrotrabajo centrolavoro centrotrabalho recurso risorsa maquinas macchine werkplek maszyna stroj maskin kone makine mesin \
      оборудование 设备 机床 工作中心 機械 設備",
    ),
    (
        Role::Step,
        "operation op step sequence seq arbeitsgang vorgang schritt operacion operazione operacao операция oper opseq operationsequence \
      opsequence operationseq operationorder operationindex opindex avo folge paso secuencia passo sequenza sequencia stap bewerking \
      operacja krok adim шаг 工序号 步骤 工程",
    ),
    (Role::Setup, SETUP),
    (
        Role::Unit,
        "unit uom timeunit einheit zeiteinheit unite unidad unita unidade eenheid jednostka единица 单位 単位",
    ),
    (Role::Base, "basequantity baseqty basismenge base"),
    (
        Role::Route,
        "route routing routes path machinesequence machineorder operations steps processroute processflow flow arbeitsplan \
      ablauf reihenfolge maschinenfolge gamme ruta percorso roteiro rota маршрут 工艺路线",
    ),
    (
        Role::Time,
        "time processing proc process duration run cycle actual p pt pj pi zeit dauer bearbeitungszeit temps duree tiempo duracion \
      tempo durata duracao tijd czas время 时间 加工时间 times durations processingtimes runtime dur std standard laufzeit \
      maschinenzeit zeiten tiempos tiempoproceso tempolavorazione tempsoperatoire duur tid aika sure waktu длительность 工时 時間 加工時間",
    ),
    (
        Role::Product,
        "product part item sku article model produkt teil artikel produit piece producto pieza prodotto produto material materialnummer \
      artikelnummer teilenummer sachnummer articulo articolo artigo wyrob изделие деталь 产品 物料 品目 製品",
    ),
    (
        Role::Total,
        "total totals sum summe gesamt gesamtzeit gesamtdauer insgesamt somme totale totaal totalt suma soma somma summa razem \
      celkem toplam итого всего сумма 合计 合計 总计 subtotal grandtotal zwischensumme gesamtsumme average avg mean mittelwert durchschnitt \
      moyenne promedio",
    ),
    (
        Role::Aside,
        "note notes comment comments remark remarks description customer client price cost value revenue status operator \
      shift week year month day length width height size end completion slack lead leadtime bemerkung kommentar notiz kunde \
      beschreibung bezeichnung preis kosten commentaire remarque prix cout cliente precio notas prezzo",
    ),
];

/// Words that may stand beside a role's own without changing it.
const FILLERS: &str = "id no nr num number nummer numero n name code job order product part batch lot work date time datum fecha data \
                       of de du del di da d la in at";

/// Words that settle a role wherever they stand in a header.
const MARKERS: [(Role, &str); 8] = [
    (Role::Total, "total sum summe gesamt totale totaal subtotal"),
    (Role::Due, "due deadline echeance termin liefertermin vencimiento scadenza"),
    (Role::Quantity, "qty quantity menge anzahl quantite cantidad"),
    (Role::Aside, "kg lb lbs mm cm eur usd gbp price cost preis customer kunde"),
    (Role::Setup, SETUP),
    (Role::Unclear, "sd stdev stddev sigma variance deviation"),
    (Role::Aside, "id nr nummer"),
    (Role::Aside, "date datum fecha"),
];

pub(super) const TIME: &str = "time times duration durations dur proc processing runtime zeit zeiten dauer temps duree tiempo tiempos duracion \
    tempo tempi durata duracao tijd duur czas cas doba tid aika ido sure suresi waktu durasi время длительность";
pub(super) const SETUP: &str = "setup setups changeover rustzeit ruestzeit rusten ruesten reglage preparacion preparacao attrezzaggio \
    przezbrojenie omsteltijd insteltijd stalltid наладка наладки 准备时间 换模时间 段取り 段取時間";
pub(super) const MONEY: &str = "price prices cost costs eur usd gbp preis kosten prix cout precio coste costo prezzo preco custo prijs cena koszt \
    цена стоимость 价格 单价 成本 単価";
/// Of a quantity that is no longer to be made.
pub(super) const PAST: &str = "done delivered shipped received confirmed completed produced made scrap scrapped rejected \
    geliefert gelieferte ausschuss";

const DATE_WORDS: &str = "date datum fecha data by";
const DELIVERY_WORDS: &str =
    "delivery ship shipping required requested need needed target finish end livraison entrega consegna";

pub(super) const LOW_WORDS: &str = "min minimum low lower lo lb from best optimistic von unten bas minimo мин";
pub(super) const HIGH_WORDS: &str =
    "max maximum high higher upper hi ub to worst pessimistic bis oben haut maximo massimo макс";
/// A third column beside a pair of bounds.
pub(super) const MIDDLE_WORDS: &str = "mode likely mean avg average nominal typical expected mid";

pub(in crate::import) fn has(list: &str, word: &str) -> bool {
    let is_whole = |at: usize| {
        list[..at].chars().next_back().is_none_or(|c| c == ' ')
            && list[at + word.len()..].chars().next().is_none_or(|c| c == ' ')
    };
    !word.is_empty() && list.contains(word) && list.match_indices(word).any(|(at, _)| is_whole(at))
}

/// A header's role, and its rank among headers for that role.
pub(super) fn role_of(words: &[String]) -> (Role, usize) {
    let whole = |text: String| {
        let (role, list) = HEADERS.iter().find(|(_, list)| has(list, &text))?;
        Some((*role, list.split_whitespace().position(|word| word == text)?))
    };
    let any = |list: &str| words.iter().any(|word| has(list, word));
    if words.is_empty() {
        return (Role::Unknown, 0);
    } else if any(DATE_WORDS) && any(DELIVERY_WORDS) {
        return (Role::Due, 100);
    }
    if words.len() == 2 && words[0].len() == 1 && has("i j", &words[1]) {
        return whole(words.concat()).or(whole(words[0].clone())).unwrap_or((Role::Unknown, 0));
    }
    let core: String = words.iter().filter(|word| !has(FILLERS, word)).map(String::as_str).collect();
    // `process time` is a time, and `process` a stage.
    let core_role = match whole(core.clone()) {
        Some((Role::Stage | Role::Step | Role::Route, rank)) if any("time") => Some((Role::Time, rank)),
        _ if core.is_empty() && any("time") => Some((Role::Time, 0)),
        _ if core.is_empty() && !any(DATE_WORDS) => words.iter().find_map(|word| whole(word.clone())),
        found => found,
    };
    let joined = || {
        ["id", "no", "nr", "number", "date", "time", "type"].iter().find_map(|end| {
            match (whole(words.concat().strip_suffix(end)?.into())?, *end) {
                ((Role::Id | Role::Product, rank), "type") => Some((Role::Kind, rank)),
                ((Role::Id, _), "date" | "time") => None,
                (found, _) => (words.len() == 1).then_some(found),
            }
        })
    };
    let marked = || MARKERS.iter().find(|(_, list)| any(list)).map(|(role, _)| (*role, 100));
    whole(words.concat()).or(core_role).or_else(joined).or_else(marked).unwrap_or((Role::Unknown, 0))
}

/// Whether a row's label, as one word, says that the row sums others up.
pub(super) fn is_total(label: &str) -> bool {
    let word = ["time", "times", "hours", "minutes", "min", "work", "load", "general"]
        .iter()
        .find_map(|end| label.strip_suffix(end));
    HEADERS
        .iter()
        .any(|(role, list)| *role == Role::Total && (has(list, label) || word.is_some_and(|word| has(list, word))))
}

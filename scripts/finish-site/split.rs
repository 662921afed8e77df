//! Splits a WebAssembly program by a profile, into a small first module and the rest, as Binaryen's
//! `wasm-split` does.
//!
//! The first module has the memory, the tables, the globals and the functions that the profile saw
//! called. In place of any other it has a stub, which has the rest linked and then calls through the
//! table. The rest has all code, imports that state, and fills the table. So the profile decides
//! when the rest is loaded, and never what the program does.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail};
use walrus::ir::{self, Value};
use walrus::{
    ConstExpr, ElementItems, ElementKind, ExportItem, FunctionBuilder, FunctionId, FunctionKind,
    GlobalKind, ImportKind, Module, ModuleConfig, TableId, ValType,
};

/// The functions that are imported from JavaScript: by a stub, and by a program that records.
pub const REQUIRE_REST: &str = "requireRest";
pub const RECORD_CALL: &str = "recordCall";

/// The numbers of the functions that were called.
pub type Profile = BTreeSet<usize>;

pub struct Parts {
    pub first: Vec<u8>,
    pub rest: Vec<u8>,
}

/// The same program, in which each function begins by reporting its number.
pub fn instrumented(program: &[u8]) -> Result<Vec<u8>> {
    let mut module = parse(program)?;
    let record_call = import(&mut module, RECORD_CALL, &[ValType::I32])?;
    for (id, code) in module.funcs.iter_local_mut() {
        let mut body = code.builder_mut().func_body();
        body.call_at(0, record_call).const_at(0, Value::I32(id.index() as i32));
    }
    Ok(module.emit_wasm())
}

/// `tag` goes into the names that link the two, so that parts of different builds do not fit.
pub fn split(program: &[u8], profile: &Profile, tag: u32) -> Result<Parts> {
    let (mut first, mut rest) = (parse(program)?, parse(program)?);
    let table = Table::of(&first)?;
    let stubs = stubs(&first, &table, profile);
    let unlisted = stubs.iter().filter(|id| !table.slots.contains_key(id));
    let added: Vec<FunctionId> = unlisted.copied().collect();

    // Each parse has ids of its own, in the same order.
    let twins: BTreeMap<_, _> = first.funcs.iter().zip(rest.funcs.iter()).map(ids).collect();
    Table::of(&rest)?.append(&mut rest, added.iter().map(|id| twins[id]).collect());
    import_state(&mut rest, tag);

    let table = table.append(&mut first, added);
    export_state(&mut first, tag);
    replace_with_stubs(&mut first, &stubs, &table)?;
    walrus::passes::gc::run(&mut first);
    Ok(Parts { first: first.emit_wasm(), rest: rest.emit_wasm() })
}

fn parse(program: &[u8]) -> Result<Module> {
    ModuleConfig::new()
        .generate_name_section(false)
        .generate_producers_section(false)
        .parse(program)
}

/// Beside the imports that wasm-bindgen provides.
fn import(module: &mut Module, name: &str, parameters: &[ValType]) -> Result<FunctionId> {
    let glue = module.imports.iter().next().context("nothing is imported")?.module.clone();
    let ty = module.types.add(parameters, &[]);
    Ok(module.add_import_func(&glue, name, ty).0)
}

fn ids((a, b): (&walrus::Function, &walrus::Function)) -> (FunctionId, FunctionId) {
    (a.id(), b.id())
}

/// The table through which function pointers are called.
struct Table {
    id: TableId,
    slots: BTreeMap<FunctionId, i32>,
}

impl Table {
    fn of(module: &Module) -> Result<Self> {
        let id = module.tables.main_function_table()?.context("there is no table of functions")?;
        let mut slots = BTreeMap::new();
        for element in module.elements.iter() {
            let (
                ElementKind::Active { offset: ConstExpr::Value(Value::I32(offset)), .. },
                ElementItems::Functions(functions),
            ) = (&element.kind, &element.items)
            else {
                bail!("the table is filled in an unknown way");
            };
            slots.extend(functions.iter().copied().zip(*offset..));
        }
        Ok(Self { id, slots })
    }

    fn append(mut self, module: &mut Module, functions: Vec<FunctionId>) -> Self {
        let table = module.tables.get_mut(self.id);
        let end = table.initial as i32;
        table.initial += functions.len() as u64;
        table.maximum = Some(table.initial);
        self.slots.extend(functions.iter().copied().zip(end..));
        let kind =
            ElementKind::Active { table: self.id, offset: ConstExpr::Value(Value::I32(end)) };
        table.elem_segments.insert(module.elements.add(kind, ElementItems::Functions(functions)));
        self
    }
}

/// The functions outside the profile that the others can reach. What only they call needs no stub.
fn stubs(module: &Module, table: &Table, profile: &Profile) -> Vec<FunctionId> {
    let exported = module.exports.iter().filter_map(|export| match export.item {
        ExportItem::Function(id) => Some(id),
        _ => None,
    });
    let mut open = Callees(exported.chain(table.slots.keys().copied()).collect());
    let (mut seen, mut stubs) = (BTreeSet::new(), Vec::new());
    while let Some(function) = open.0.pop().map(|id| module.funcs.get(id)) {
        let FunctionKind::Local(code) = &function.kind else { continue };
        if !seen.insert(function.id()) {
            continue;
        }
        match profile.contains(&function.id().index()) {
            true => ir::dfs_in_order(&mut open, code, code.entry_block()),
            false => stubs.push(function.id()),
        }
    }
    stubs
}

struct Callees(Vec<FunctionId>);

impl ir::Visitor<'_> for Callees {
    fn visit_function_id(&mut self, function: &FunctionId) {
        self.0.push(*function);
    }
}

fn replace_with_stubs(module: &mut Module, stubs: &[FunctionId], table: &Table) -> Result<()> {
    let require_rest = import(module, REQUIRE_REST, &[])?;
    for &id in stubs {
        let ty = module.funcs.get(id).ty();
        let (parameters, results) = module.types.params_results(ty);
        let (parameters, results) = (parameters.to_vec(), results.to_vec());
        let arguments: Vec<_> = parameters.iter().map(|&ty| module.locals.add(ty)).collect();
        let mut stub = FunctionBuilder::new(&mut module.types, &parameters, &results);
        let mut body = stub.func_body();
        body.call(require_rest);
        for &argument in &arguments {
            body.local_get(argument);
        }
        body.i32_const(table.slots[&id]).call_indirect(ty, table.id);
        module.funcs.get_mut(id).kind = FunctionKind::Local(stub.local_func(arguments));
    }
    Ok(())
}

/// What both modules share, each with the name under which it passes from one to the other.
fn state(module: &Module, tag: u32) -> Vec<(String, ImportKind)> {
    let items = (module.memories.iter().map(|it| ImportKind::Memory(it.id())))
        .chain(module.tables.iter().map(|it| ImportKind::Table(it.id())))
        .chain(module.globals.iter().map(|it| ImportKind::Global(it.id())))
        .chain(module.imports.iter().map(|it| it.kind.clone()));
    items.enumerate().map(|(number, item)| (format!("{tag}.{number}"), item)).collect()
}

fn export_state(module: &mut Module, tag: u32) {
    for (name, item) in state(module, tag) {
        match item {
            ImportKind::Function(id) => module.exports.add(&name, id),
            ImportKind::Table(id) => module.exports.add(&name, id),
            ImportKind::Memory(id) => module.exports.add(&name, id),
            ImportKind::Global(id) => module.exports.add(&name, id),
            ImportKind::Tag(id) => module.exports.add(&name, ExportItem::Tag(id)),
        };
    }
}

/// Also drops all that would set the state up a second time.
fn import_state(module: &mut Module, tag: u32) {
    let state = state(module, tag);
    module.imports = Default::default();
    for (name, item) in state {
        let import = module.imports.add("first", &name, item.clone());
        match item {
            ImportKind::Function(id) => {
                module.funcs.get_mut(id).kind.unwrap_import_mut().import = import;
            }
            ImportKind::Table(id) => module.tables.get_mut(id).import = Some(import),
            ImportKind::Memory(id) => module.memories.get_mut(id).import = Some(import),
            ImportKind::Global(id) => module.globals.get_mut(id).kind = GlobalKind::Import(import),
            ImportKind::Tag(id) => module.tags.get_mut(id).kind = walrus::TagKind::Import(import),
        }
    }
    module.memories.iter_mut().for_each(|memory| memory.data_segments.clear());
    (module.data, module.exports, module.start) = Default::default();
}

//! The builders of recursive rules again, cut into steps, which take over where a tree is deep.
//!
//! The runtime's `NodeReader` shows how a loop runs the steps. A rule's plan is cut at each child
//! that can lead back to the rule, and wherever two ways through the plan meet after such a child.
//! All that lies between two cuts is written as in any other builder.
//!
//! A variable does not outlive its step, so a field that is partly filled at a cut is put aside on
//! a stack of its own. For `array = "[" *value "]"`, where a value may be an array, that gives:
//!
//! ```text
//! step 1: push a Vec with room for the values; go to step 2
//! step 2: if a value is next, descend to it, and come back at step 3;
//!         otherwise pop the Vec, make the Array, and ascend
//! step 3: add the child's value to the Vec on top of the stack; go to step 2
//! ```

use earley_tables::KindId;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::actions::Actions;
use super::builders::{Builder, choose, first_step, goes_on, loop_name, slot};
use super::{Emitter, variable};
use crate::shape::{Count, Decision, FieldId, Link, Plan};
use crate::small::Set;

impl Emitter<'_> {
    /// The loop of a cycle of rules, with its steps and its struct of values.
    pub(super) fn steps(&self, rules: &[KindId], actions: &mut Actions) -> TokenStream {
        let mut writer = StepWriter {
            builder: Builder {
                emitter: self,
                rule: rules[0],
                actions,
                in_place: false,
            },
            rules,
            steps: vec![TokenStream::new(); rules.len()],
            stacked: Set::default(),
            own_fields: &[],
        };
        for &rule in rules {
            writer.builder.rule = rule;
            let tasks = vec![Task::Read(&self.shapes.rule(rule).plan)];
            let code = writer.code(tasks, Whereabouts::default());
            writer.define(first_step(rules, rule), code);
        }
        self.assemble_loop(rules, &writer.steps, writer.stacked.items())
    }

    /// Each step has a function, since a debug build gives every variable of a function its own
    /// room on the stack. An optimised build inlines them in the loop.
    fn assemble_loop(
        &self,
        rules: &[KindId],
        steps: &[TokenStream],
        stacked: &[FieldId],
    ) -> TokenStream {
        let slots = rules.iter().map(|&rule| {
            let (name, value) = (slot(rule), self.rule_type(rule));
            quote!(#name: __rt::ValueSlot<#value>)
        });
        let stacks = stacked.iter().map(|&field| {
            let (name, value) = (stack(field), self.field_type(field));
            quote!(#name: __rt::FieldStack<#value>)
        });
        let (run, values) = (loop_name(rules), format_ident!("__Values{}", rules[0].0));
        let (parameters, arguments) = (self.parameters(), self.arguments());
        let parameters = quote!(#parameters, __v: &mut #values<'a>);
        let stops = self.shapes.recursion.stops_if_too_deep;
        let numbers = 1..=steps.len() as u32;
        let name = |number| format_ident!("__step{number}");
        let names: Vec<_> = numbers.clone().map(name).collect();
        quote! {
            #[derive(::core::default::Default)]
            struct #values<'a> {
                #(#slots,)*
                #(#stacks,)*
                rounds: __rt::FieldStack<::core::primitive::u32>,
                input: ::core::marker::PhantomData<&'a ()>,
            }
            fn #run<'a>(#parameters, __first: ::core::primitive::u32) -> __rt::Option<()> {
                #(#[inline] fn #names<'a>(#parameters, __n: __rt::EnteredNode) -> __rt::Option<__rt::BuildStep> { #steps })*
                let mut __next = __c.begin::<#stops>(__first)?;
                loop {
                    __next = match __next.number {
                        #(#numbers => #names(#arguments, __v, __next.node)?,)*
                        _ => return __rt::Some(()),
                    };
                }
            }
        }
    }
}

/// Writes the steps of rules that can all lead to each other. In them, `__v` has the values.
struct StepWriter<'e> {
    builder: Builder<'e>,
    rules: &'e [KindId],
    /// The code of each step. The first ones begin the rules, in order.
    steps: Vec<TokenStream>,
    /// The fields that need a stack.
    stacked: Set<FieldId>,
    /// The fields of the node that is being written, as against those of its groups.
    own_fields: &'e [FieldId],
}

/// What is left to do for a node. A list of these has the next task last.
#[derive(Clone)]
enum Task<'e> {
    Read(&'e Plan),
    /// Makes the value of this [`Plan::Make`], whose body has been read.
    Make(&'e Plan),
    Join(Join),
}

/// A step that is reached in several ways. Each must leave the same fields on their stacks.
#[derive(Clone)]
struct Join {
    step: u32,
    stacked: Vec<FieldId>,
}

/// Where the fields are at some point of the code. A field in neither list is still empty.
#[derive(Clone, Default)]
struct Whereabouts {
    in_variables: Vec<FieldId>,
    stacked: Vec<FieldId>,
}

impl<'e> StepWriter<'e> {
    fn new_step(&mut self) -> u32 {
        self.steps.push(TokenStream::new());
        self.steps.len() as u32
    }

    fn define(&mut self, step: u32, code: TokenStream) {
        self.steps[step as usize - 1] = code;
    }

    /// Whether the plan has a child that can lead back to this rule.
    fn recurs(&self, plan: &Plan) -> bool {
        let mut found = false;
        plan.walk(&mut |part| {
            found |=
                matches!(part, Plan::Node { rule, .. } if self.rules.binary_search(rule).is_ok());
        });
        found
    }

    /// The code that does `tasks` as far as the next cut, and ends by giving the next step.
    fn code(&mut self, mut tasks: Vec<Task<'e>>, mut fields: Whereabouts) -> TokenStream {
        let mut code = TokenStream::new();
        let end = loop {
            match tasks.pop().expect("the last task makes the node, or joins") {
                Task::Join(join) => break self.go_to(&join, &mut fields),
                Task::Make(plan) => {
                    let Plan::Make {
                        what,
                        fields: parts,
                        into,
                        ..
                    } = plan
                    else {
                        unreachable!("only such plans are made")
                    };
                    for &part in parts {
                        code.extend(self.take_finished(part, &mut fields));
                    }
                    let value = self.builder.make(what, parts);
                    match *into {
                        Some(into) => code.extend(self.put(into, value, &mut fields)),
                        None => break self.ascend(value),
                    }
                }
                Task::Read(plan) if !self.recurs(plan) => {
                    for field in plan.filled_fields() {
                        code.extend(self.bring(field, &mut fields));
                    }
                    let read = self.builder.read(plan);
                    if plan.is_result() {
                        break self.ascend(read);
                    }
                    code.extend(read);
                }
                Task::Read(Plan::Seq(parts)) => tasks.extend(parts.iter().rev().map(Task::Read)),
                Task::Read(Plan::Operator(_, body, _)) => tasks.push(Task::Read(body)),
                Task::Read(
                    plan @ Plan::Make {
                        fields, body, into, ..
                    },
                ) => {
                    if into.is_none() {
                        self.own_fields = fields;
                    }
                    tasks.extend([Task::Make(plan), Task::Read(body)]);
                }
                Task::Read(&Plan::Node { rule, into, .. }) => {
                    break self.descend(rule, into, tasks, fields);
                }
                Task::Read(plan @ Plan::Choice { arms, by }) => {
                    let after = self.shared(plan, tasks, &fields, arms.len());
                    let arm = |arm| self.block(arm, after.clone(), fields.clone());
                    break choose(by, arms.iter().map(arm).collect());
                }
                Task::Read(
                    plan @ Plan::Repeat {
                        min, max, body, by, ..
                    },
                ) => {
                    break match goes_on(by) {
                        Some(test) if *max == Some(1) => {
                            let after = self.shared(plan, tasks, &fields, 2);
                            let present = self.block(body, after.clone(), fields.clone());
                            let absent = self.code(after, fields);
                            quote!(if #test #present else { #absent })
                        }
                        _ => self.repetition(*min, body, by, tasks, fields),
                    };
                }
                Task::Read(Plan::Silent(_) | Plan::Capture { .. }) => {
                    unreachable!("these have no children")
                }
            }
        };
        quote!(#code #end)
    }

    /// A block that reads `plan`, and then does `tasks`.
    fn block(
        &mut self,
        plan: &'e Plan,
        mut tasks: Vec<Task<'e>>,
        fields: Whereabouts,
    ) -> TokenStream {
        tasks.push(Task::Read(plan));
        let code = self.code(tasks, fields);
        quote!({ #code })
    }

    /// What each of the `ways` through `plan` does next. That is `tasks` if they are short enough
    /// to be written again for each way, and otherwise a join with a step that does them.
    fn shared(
        &mut self,
        plan: &Plan,
        tasks: Vec<Task<'e>>,
        fields: &Whereabouts,
        ways: usize,
    ) -> Vec<Task<'e>> {
        let is_silent = |task: &&Task<'_>| matches!(task, Task::Read(plan) if plan.is_silent());
        let work: Vec<_> = tasks.iter().filter(|task| !is_silent(task)).collect();
        match work[..] {
            [] | [Task::Join(_)] => return tasks,
            [Task::Make(_)] if ways == 2 => return tasks,
            _ => {}
        }
        let (join, there) = self.join_after(plan, fields);
        let code = self.code(tasks, there);
        self.define(join.step, code);
        vec![Task::Join(join)]
    }

    /// A new step where the ways through `plan` meet, and where the fields then are.
    fn join_after(&mut self, plan: &Plan, fields: &Whereabouts) -> (Join, Whereabouts) {
        let mut all = Set::from_iter(plan.filled_fields());
        all.extend(fields.in_variables.iter().chain(&fields.stacked).copied());
        let (step, stacked) = (self.new_step(), all.items().to_vec());
        let there = Whereabouts {
            in_variables: Vec::new(),
            stacked: stacked.clone(),
        };
        (Join { step, stacked }, there)
    }

    fn repetition(
        &mut self,
        min: u32,
        body: &'e Plan,
        by: &Decision,
        tasks: Vec<Task<'e>>,
        mut fields: Whereabouts,
    ) -> TokenStream {
        let (head, there) = self.join_after(body, &fields);
        let round = self.block(body, vec![Task::Join(head.clone())], there.clone());
        let after = self.code(tasks, there);
        let (start, test) = match goes_on(by) {
            Some(test) => (None, test),
            None => (
                Some(quote!(__v.rounds.push(#min);)),
                quote!(__v.rounds.another_round()),
            ),
        };
        self.define(head.step, quote!(if #test #round else { #after }));
        let jump = self.go_to(&head, &mut fields);
        quote!(#start #jump)
    }

    fn go_to(&mut self, join: &Join, fields: &mut Whereabouts) -> TokenStream {
        let pushes = join.stacked.iter().map(|&id| self.put_aside(id, fields));
        let step = join.step;
        quote!(#(#pushes)* __n.at(#step))
    }

    /// Goes down to a child, and defines the step that takes its value and does `tasks`.
    fn descend(
        &mut self,
        rule: KindId,
        into: FieldId,
        tasks: Vec<Task<'e>>,
        mut fields: Whereabouts,
    ) -> TokenStream {
        let field = &self.builder.emitter.shapes[into];
        // A `Vec` is made before its first item is read, while the items can still be counted.
        let list = (field.count == Count::Many).then_some(into);
        let mut code = TokenStream::new();
        for id in fields.in_variables.clone().into_iter().chain(list) {
            code.extend(self.put_aside(id, &mut fields));
        }
        let (first, then, slot) = (first_step(self.rules, rule), self.new_step(), slot(rule));
        let (mut value, mut back) = (quote!(__v.#slot.take()), TokenStream::new());
        match field.link {
            Link::Plain => {}
            Link::Boxed => value = quote!(__rt::boxed(#value)),
            Link::Unboxed => {
                code.extend(quote!(__c.enter_unboxed();));
                back = quote!(__c.leave_unboxed(););
            }
        }
        back.extend(self.put(into, value, &mut fields));
        back.extend(self.code(tasks, fields));
        self.define(then, back);
        let stops = self.builder.emitter.shapes.recursion.stops_if_too_deep;
        quote!(#code __c.descend::<#stops>(#first, __n, #then))
    }

    fn ascend(&self, value: TokenStream) -> TokenStream {
        let slot = slot(self.builder.rule);
        quote!(let __value = #value; __v.#slot.put(__value); __c.ascend())
    }

    fn put(&mut self, id: FieldId, value: TokenStream, fields: &mut Whereabouts) -> TokenStream {
        if self.builder.emitter.shapes[id].count != Count::Many {
            let (bring, put) = (self.bring(id, fields), self.builder.put(id, value));
            return quote!(#bring #put);
        }
        let (stack, variable) = (stack(id), variable(id));
        let (bring, list) = match fields.stacked.contains(&id) {
            true => (None, quote!(__v.#stack.top())),
            false => (Some(self.bring(id, fields)), quote!(&mut #variable)),
        };
        quote!(#bring let __item = #value; __c.append(__item, #list);)
    }

    /// Sees to it that the field is in its variable.
    fn bring(&self, id: FieldId, fields: &mut Whereabouts) -> TokenStream {
        if fields.in_variables.contains(&id) {
            return TokenStream::new();
        }
        fields.in_variables.push(id);
        if remove(&mut fields.stacked, id) {
            let (variable, stack) = (variable(id), stack(id));
            return quote!(let mut #variable = __v.#stack.pop(););
        }
        self.builder.declare(id, self.own_fields.contains(&id))
    }

    /// The same for a field that gets no more items, and is about to be moved into a value.
    fn take_finished(&self, id: FieldId, fields: &mut Whereabouts) -> TokenStream {
        let is_empty = !fields.in_variables.contains(&id) && !fields.stacked.contains(&id);
        if is_empty {
            // An action may never look at it, and then nothing else would tell its type.
            let (variable, written) = (variable(id), self.builder.emitter.field_type(id));
            return quote!(let #variable: #written = ::core::default::Default::default(););
        }
        let code = self.bring(id, fields);
        remove(&mut fields.in_variables, id);
        code
    }

    /// Sees to it that the field is on its stack.
    fn put_aside(&mut self, id: FieldId, fields: &mut Whereabouts) -> TokenStream {
        if fields.stacked.contains(&id) {
            return TokenStream::new();
        }
        let (bring, variable, stack) = (self.bring(id, fields), variable(id), stack(id));
        remove(&mut fields.in_variables, id);
        fields.stacked.push(id);
        self.stacked.insert(id);
        quote!(#bring __v.#stack.push(#variable);)
    }
}

/// Whether `id` was in the list.
fn remove(list: &mut Vec<FieldId>, id: FieldId) -> bool {
    let place = list.iter().position(|&listed| listed == id);
    place.map(|place| list.remove(place)).is_some()
}

/// The member of a loop's values where the field is put aside.
fn stack(field: FieldId) -> Ident {
    format_ident!("field{}", field.0)
}

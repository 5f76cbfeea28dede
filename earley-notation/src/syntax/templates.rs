//! The parameters and arguments of templates.

use earley_compiler::Name;
use earley_compiler::ast::ExprKind;

use super::{Read, Reader};

const TEMPLATE_FORM: &str =
    "a template is written `list<x> = x *(\",\" x);`, and used as `list<name>`";

impl Reader {
    /// Reads the `<x, y>` of a definition, if it has one.
    pub(super) fn parameters(&mut self) -> Read<Vec<String>> {
        if !self.stream.eat("<") {
            return Ok(Vec::new());
        }
        self.up_to_closing_angle(|reader| match reader.word() {
            Some(parameter) => Ok(parameter),
            None => reader
                .stream
                .unexpected("the name of a parameter", TEMPLATE_FORM),
        })
    }

    /// Reads the arguments after `name` if it is a template, and gives the whole reference.
    pub(super) fn reference(&mut self, name: Name, depth: usize) -> Read<ExprKind<Name>> {
        let is_it = |template: &Name| template.to_string().eq_ignore_ascii_case(&name.to_string());
        if !(self.templates.iter().any(is_it) && self.stream.eat("<")) {
            return Ok(ExprKind::Rule(name));
        }
        self.check_depth(depth)?;
        let arguments = self.up_to_closing_angle(|reader| reader.nested(depth + 1))?;
        Ok(ExprKind::Apply(name, arguments))
    }

    fn up_to_closing_angle<T>(&mut self, read: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.stream.eat(",") && !self.stream.sees(">") {
            items.push(read(self)?);
        }
        self.stream.expect(">", TEMPLATE_FORM)?;
        Ok(items)
    }
}

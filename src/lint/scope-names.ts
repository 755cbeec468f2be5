/** A name, then the labels that may follow it. `a.b` among those stands for two levels. */
const FAMILIES = `
comment                 line line.number-sign line.double-slash line.double-dash line.documentation line.shebang block block.documentation
constant                numeric numeric.value numeric.base numeric.suffix numeric.integer numeric.float character character.escape
constant                language language.boolean.true language.boolean.false language.null other other.placeholder other.wildcard
entity.name             class struct enum union trait interface impl type function function.constructor function.destructor
entity.name             namespace constant label section tag
entity.other            inherited-class attribute-name
invalid                 illegal deprecated
keyword                 control operator declaration other
keyword.control         conditional conditional.if conditional.else conditional.elseif conditional.switch conditional.case import
keyword.control         loop loop.for loop.while flow flow.break flow.continue flow.return flow.throw flow.yield flow.goto
keyword.control         exception exception.try exception.catch exception.finally
keyword.declaration     function class struct enum union trait interface impl type namespace variable
keyword.operator        assignment assignment.augmented arithmetic bitwise comparison logical ternary range variadic word
markup                  heading list.numbered list.unnumbered bold italic underline underline.link inserted deleted quote
markup                  raw.inline raw.block other
meta                    class struct enum union trait interface impl type namespace preprocessor path generic tag paragraph
meta                    function function.parameters function.return-type function-call function-call.arguments
meta                    annotation annotation.identifier annotation.parameters block braces group parens brackets sequence
meta                    mapping mapping.key mapping.value string interpolation embedded statement import
meta.number             integer.decimal integer.hexadecimal integer.octal integer.binary float.decimal
punctuation             accessor accessor.dot accessor.arrow separator terminator terminator.statement
punctuation.separator   sequence key-value arguments parameters decimal continuation continuation.line
punctuation.definition  comment keyword variable annotation
punctuation.definition  comment.begin comment.end string.begin string.end tag.begin tag.end generic.begin generic.end
punctuation.section     block.begin block.end braces.begin braces.end group.begin group.end parens.begin parens.end
punctuation.section     brackets.begin brackets.end sequence.begin sequence.end mapping.begin mapping.end
punctuation.section     arguments.begin arguments.end parameters.begin parameters.end
punctuation.section     interpolation.begin interpolation.end embedded.begin embedded.end
storage                 type modifier
string                  quoted.single quoted.double quoted.triple quoted.other unquoted unquoted.heredoc regexp
support                 constant function module type class variable
variable                other other.readwrite other.constant other.member language parameter function annotation label namespace
`;

/** The scopes that colour schemes expect, as Sublime's naming guide and its default packages use them. */
export const CONVENTIONAL_SCOPES: readonly string[] = FAMILIES.trim()
  .split("\n")
  .flatMap((line) => {
    const [family, ...labels] = line.split(/ +/);
    return labels.map((label) => `${family}.${label}`);
  });

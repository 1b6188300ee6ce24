// Translates numerical TypeScript to C99. Every number is a double, every tuple is a struct, and a constant array is a table.
// The order of operations is kept, so the two languages differ only by the rounding of their maths libraries.
import { parse } from "@babel/parser";

/** The members of `Math` and `Number` that C has. `round_half_up` and `is_integer` are in `kernels/src/special-c.ts`. */
const BUILT_IN = new Map([
  ...["ceil", "cos", "exp", "floor", "log", "sin", "sinh", "sqrt"].map((name) => [`Math.${name}`, name]),
  ["Math.PI", String(Math.PI)],
  ["Math.abs", "fabs"],
  // Unlike Math.max, this ignores a NaN.
  ["Math.max", "fmax"],
  ["Math.round", "round_half_up"],
  ["Number.isFinite", "isfinite"],
  ["Number.isInteger", "is_integer"],
  ["Number.NaN", "NAN"],
  ["Number.POSITIVE_INFINITY", "INFINITY"],
  ["Number.NEGATIVE_INFINITY", "(-INFINITY)"],
]);

/** Operators that C spells and ranks alike, that it spells otherwise, and that it has as functions. */
const SAME = ["+", "-", "*", "/", "<", "<=", ">", ">=", "&&", "||", "=", "+=", "-=", "*=", "/="];
const INFIX = new Map([...SAME.map((operator) => [operator, operator]), ["===", "=="], ["!==", "!="]]);
const AS_FUNCTION = new Map([
  ["**", "pow"],
  ["%", "fmod"],
]);

const snakeCase = (name) => name.replace(/(?<=[a-z])[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
const indent = (text) => text.replace(/^/gm, "  ");
const double = (value) => (/[.e]/.test(String(value)) ? String(value) : `${value}.0`);

function refuse(node, what = node.type) {
  throw new Error(`${node.loc.filename}:${node.loc.start.line}: ${what} cannot be translated to C`);
}

/** Collects the C of several files. Each file, and each routine in it, must come after those that it uses. */
export class Translator {
  /** The C definition of each function, table and struct, by its name in C. */
  definitions = new Map();
  /** The C for each name at the top of a file. */
  #globals = new Map();
  #aliases = new Map();
  #tableLengths = new Map();
  #resultTypes = new Map();
  /** The function that is being translated: the C type of its result, and of each of its variables. */
  #scope = { result: undefined, variables: new Map(), tuples: 0 };

  /** `supplied` maps the functions that are not to be translated to the C functions that stand for them. */
  constructor(supplied = new Map()) {
    this.supplied = supplied;
  }

  addFile(text, file) {
    const options = { sourceType: "module", sourceFilename: file, plugins: ["typescript"] };
    const { program } = parse(text, { ...options, createParenthesizedExpressions: true });
    for (const statement of program.body) this.#topLevel(statement.declaration ?? statement);
  }

  #topLevel(node) {
    if (node.type === "TSTypeAliasDeclaration") this.#aliases.set(node.id.name, node.typeAnnotation);
    else if (node.type === "FunctionDeclaration") this.#function(node.id.name, node);
    else if (node.kind === "const") for (const declarator of node.declarations) this.#constant(declarator);
    else if (node.type !== "ImportDeclaration") refuse(node);
  }

  #constant({ id, init }) {
    if (id.type === "ObjectPattern") {
      for (const { key, value } of id.properties) this.#globals.set(value.name, this.#builtIn(init, key));
    } else if (init.type === "ArrowFunctionExpression") {
      this.#function(id.name, init);
    } else if (init.type === "ArrayExpression") {
      const entries = init.elements.map((entry) => indent(`${this.#expression(entry)},`));
      this.#globals.set(id.name, id.name);
      this.#tableLengths.set(id.name, entries.length);
      this.definitions.set(id.name, [`static const double ${id.name}[] = {`, ...entries, "};"].join("\n"));
    } else if (init.type === "NumericLiteral") {
      this.#globals.set(id.name, double(init.value));
    } else {
      refuse(init);
    }
  }

  #function(name, node) {
    const nameInC = this.supplied.get(name) ?? snakeCase(name);
    this.#globals.set(name, nameInC);
    if (this.supplied.has(name)) return;
    const typeOf = (annotation) => this.#type(annotation?.typeAnnotation ?? refuse(node, "a function without types"));
    const result = typeOf(node.returnType);
    const variables = new Map(node.params.map((parameter) => [parameter.name, typeOf(parameter.typeAnnotation)]));
    const parameters = [...variables].map(([parameter, type]) => `${type} ${parameter}`);
    this.#resultTypes.set(name, result);
    this.#scope = { result, variables, tuples: 0 };
    const statements =
      node.body.type === "BlockStatement" ? node.body.body : [{ type: "ReturnStatement", argument: node.body }];
    this.definitions.set(nameInC, `static ${result} ${nameInC}(${parameters.join(", ")}) ${this.#block(statements)}`);
  }

  #type(node) {
    switch (node.type) {
      case "TSNumberKeyword":
        return "double";
      case "TSBooleanKeyword":
        return "int";
      case "TSUnionType":
        // A choice of numbers, such as -1 | 1.
        return node.types.every(({ type }) => type === "TSLiteralType") ? "double" : refuse(node);
      case "TSTypeReference":
        return this.#type(this.#aliases.get(node.typeName.name) ?? refuse(node, node.typeName.name));
      case "TSTypeOperator":
        return this.#type(node.typeAnnotation);
      case "TSTupleType": {
        const name = `Tuple${node.elementTypes.length}`;
        this.definitions.set(name, `typedef struct { double at[${node.elementTypes.length}]; } ${name};`);
        return name;
      }
      default:
        return refuse(node);
    }
  }

  #block(statements) {
    return `{\n${indent(statements.map((statement) => this.#statement(statement)).join("\n"))}\n}`;
  }

  #statement(node) {
    switch (node.type) {
      case "BlockStatement":
        return this.#block(node.body);
      case "ExpressionStatement":
        return `${this.#expression(node.expression)};`;
      case "ReturnStatement":
        return `return ${this.#expression(node.argument)};`;
      case "VariableDeclaration":
        return node.declarations[0].id.type === "ArrayPattern" ? this.#destructuring(node) : this.#declaration(node);
      case "IfStatement":
        if (node.alternate) return refuse(node.alternate, "else");
        return `if (${this.#expression(node.test)}) ${this.#statement(node.consequent)}`;
      case "ForStatement": {
        const start = this.#declaration(node.init);
        const update = node.update ? this.#expression(node.update) : "";
        return `for (${start} ${this.#expression(node.test)}; ${update}) ${this.#statement(node.body)}`;
      }
      default:
        return refuse(node);
    }
  }

  /** Declares doubles, from pairs of a name and a value in C. */
  #doubles(kind, pairs) {
    for (const [name] of pairs) this.#scope.variables.set(name, "double");
    const list = pairs.map(([name, value]) => `${name} = ${value}`).join(", ");
    return `${kind === "const" ? "const " : ""}double ${list};`;
  }

  #declaration({ kind, declarations }) {
    return this.#doubles(
      kind,
      declarations.map(({ id, init }) => [id.name ?? refuse(id), this.#expression(init)]),
    );
  }

  /** `const [a, , b] = value`, where the value is a call or a parameter. */
  #destructuring(node) {
    if (node.declarations.length > 1) refuse(node, "a list of patterns");
    const [{ id, init }] = node.declarations;
    const type = this.#resultTypes.get(init.callee?.name) ?? this.#scope.variables.get(init.name) ?? refuse(init);
    const tuple = `tuple${this.#scope.tuples++}`;
    const whole = `const ${type} ${tuple} = ${this.#expression(init)};`;
    const parts = id.elements.flatMap((part, n) => (part ? [[part.name ?? refuse(part), `${tuple}.at[${n}]`]] : []));
    return `${whole}\n${this.#doubles(node.kind, parts)}`;
  }

  #expression(node) {
    const list = (nodes) => nodes.map((entry) => this.#expression(entry)).join(", ");
    switch (node.type) {
      case "NumericLiteral":
        return double(node.value);
      case "Identifier":
        if (this.#scope.variables.has(node.name)) return node.name;
        return this.#globals.get(node.name) ?? refuse(node, node.name);
      case "ParenthesizedExpression":
        return `(${this.#expression(node.expression)})`;
      case "UnaryExpression":
        if (!["-", "!"].includes(node.operator)) return refuse(node, node.operator);
        return node.operator + this.#expression(node.argument);
      case "UpdateExpression":
        return node.prefix
          ? node.operator + this.#expression(node.argument)
          : this.#expression(node.argument) + node.operator;
      case "BinaryExpression":
      case "LogicalExpression":
      case "AssignmentExpression": {
        const { left, operator, right } = node;
        if (AS_FUNCTION.has(operator)) return `${AS_FUNCTION.get(operator)}(${list([left, right])})`;
        return `${this.#expression(left)} ${INFIX.get(operator) ?? refuse(node, operator)} ${this.#expression(right)}`;
      }
      case "ConditionalExpression": {
        const [test, yes, no] = [node.test, node.consequent, node.alternate].map((part) => this.#expression(part));
        return `${test} ? ${yes} : ${no}`;
      }
      case "CallExpression":
        return `${this.#expression(node.callee)}(${list(node.arguments)})`;
      case "ArrayExpression":
        // A tuple is built only to be returned. The C compiler refuses any other use.
        return `(${this.#scope.result}){{${list(node.elements)}}}`;
      case "MemberExpression":
        return this.#member(node);
      default:
        return refuse(node);
    }
  }

  /** An entry of a table or a tuple, the length of a table, or a member of `Math` or `Number`. */
  #member({ object, property, computed }) {
    const length = this.#tableLengths.get(object.name);
    if (!computed) return length && property.name === "length" ? double(length) : this.#builtIn(object, property);
    if (length) return `${object.name}[(int)(${this.#expression(property)})]`;
    return property.type === "NumericLiteral" ? `${this.#expression(object)}.at[${property.value}]` : refuse(property);
  }

  #builtIn(object, property) {
    const name = `${object.name}.${property.name}`;
    return BUILT_IN.get(name) ?? refuse(property, name);
  }
}

/** The C half of Class::XSAccessor and Class::XSAccessor::Array. Moo makes its simple accessors with it where it is installed. */
import { blessInto } from "../control/destructors.js";
import { fail } from "../control/errors.js";
import { returnVariables } from "../control/lvalue-calls.js";
import { glob } from "../symbols/glob.js";
import { newArray, PerlArray } from "../values/array.js";
import { nativeCode, type Body, type Code } from "../values/code.js";
import { isTrue, toText } from "../values/coerce.js";
import { newHash, PerlHash } from "../values/hash.js";
import type { Value } from "../values/value.js";
import { classOf, expectArguments, type ModuleDefinition } from "./definition.js";

type Fields = (invocant: Value) => PerlHash | PerlArray;
/** Makes the sub of this full name, for one field. A chained setter returns the object. */
type Maker = (name: string, key: Value, isChained: boolean) => Code;

function wrongInvocant(kind: string): never {
  return fail(`Class::XSAccessor: invalid instance method invocant: no ${kind} ref supplied`);
}

const hashFields: Fields = (invocant) => (invocant instanceof PerlHash ? invocant : wrongInvocant("hash"));
const arrayFields: Fields = (invocant) => (invocant instanceof PerlArray ? invocant : wrongInvocant("array"));

function checked(name: string, parameters: string, least: number, most: number, body: Body): Code {
  const usage = `${name}(${parameters})`;
  return nativeCode((args, want) => {
    expectArguments(args, usage, least, most);
    return body(args, want);
  });
}

function reader(fieldsOf: Fields, read: (fields: PerlHash | PerlArray, key: Value) => Value): Maker {
  return (name, key) => checked(name, "self", 1, 1, (args) => read(fieldsOf(args.get(0)), key));
}

function accessor(fieldsOf: Fields, parameters: string, least: number, most: number): Maker {
  return (name, key, isChained) =>
    checked(name, parameters, least, most, (args) => {
      const fields = fieldsOf(args.get(0));
      if (args.length === 1) return fields.get(key);
      const value = fields.set(key, args.get(1));
      return isChained ? fields : value;
    });
}

function lvalueAccessor(fieldsOf: Fields): Maker {
  return (name, key) => {
    const code = checked(name, "self", 1, 1, (args) => returnVariables(fieldsOf(args.get(0)).element(key)));
    // It hands its variable over through its frame.
    return Object.assign(code, { native: false, lvalue: true });
  };
}

function constructor(create: (args: PerlArray) => PerlHash | PerlArray): Maker {
  return (name) => checked(name, "class, ...", 1, Infinity, (args) => blessInto(create(args), classOf(args.get(0))));
}

function hashFrom(args: PerlArray): PerlHash {
  return args.length % 2 === 0 ? fail("Uneven number of arguments to constructor.") : newHash(args.values(1));
}

function installer(make: Maker): Body {
  return (args) => {
    const name = toText(args.get(0));
    const code = make(name, args.get(1), isTrue(args.get(2)));
    code.namingGlob = glob(name);
    code.namingGlob.setCode(code);
    return [];
  };
}

export function xsAccessorModule(): ModuleDefinition {
  const getter = (fieldsOf: Fields): Maker => reader(fieldsOf, (fields, key) => fields.get(key));
  const predicate = (fieldsOf: Fields): Maker => reader(fieldsOf, (fields, key) => fields.get(key) !== undefined);
  const makers: Record<string, Maker> = {
    newxs_getter: getter(hashFields),
    newxs_setter: accessor(hashFields, "self, newvalue", 2, 2),
    newxs_accessor: accessor(hashFields, "self, ...", 1, Infinity),
    newxs_lvalue_accessor: lvalueAccessor(hashFields),
    newxs_predicate: predicate(hashFields),
    newxs_defined_predicate: predicate(hashFields),
    newxs_exists_predicate: reader(hashFields, (fields, key) => fields.has(key)),
    newxs_constructor: constructor(hashFrom),
    newxs_boolean: (name, truth) => checked(name, "self", 1, 1, () => isTrue(truth)),
    "Class::XSAccessor::Array::newxs_getter": getter(arrayFields),
    "Class::XSAccessor::Array::newxs_predicate": predicate(arrayFields),
    "Class::XSAccessor::Array::newxs_accessor": accessor(arrayFields, "self, ...", 1, Infinity),
    "Class::XSAccessor::Array::newxs_setter": accessor(arrayFields, "self, newvalue", 2, 2),
    "Class::XSAccessor::Array::newxs_lvalue_accessor": lvalueAccessor(arrayFields),
    "Class::XSAccessor::Array::newxs_constructor": constructor(() => newArray([])),
  };
  return { subs: Object.fromEntries(Object.entries(makers).map(([name, make]) => [name, installer(make)])) };
}

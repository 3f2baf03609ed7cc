// Writes the static method that core calls at build(). Its shape is core's `CompiledClass`.
import { lineAt } from '../project/text.js';
import type { FoundClass, Slot } from './classes.js';
import { quote, type Edits } from './edits.js';
import type { Reading } from './plan.js';
import { hasTypeArguments, spellTypeArguments } from './type-arguments.js';
import type { Value } from './values.js';

export const MARK = 'tenon.compiled.v1';

export interface Context {
  readonly code: string;
  /** Absent if paths and lines are left out. */
  readonly path: string | undefined;
  readonly readings: ReadonlyMap<Slot, Reading>;
  readonly edits: Edits;
}

export function describe(found: FoundClass, context: Context): void {
  const { node, parameters, properties, mayBeWrapped } = found;
  // Before the first default, core knows from the constructor's length what is required.
  const list = (slots: Slot[]): string => {
    const firstDefault = slots.findIndex(({ hasDefault }) => hasDefault);
    const texts = slots.map((slot, i) =>
      describeSlot(slot, firstDefault >= 0 && i > firstDefault, context),
    );
    return `[${texts.join(', ')}]`;
  };
  const fields = [`name: ${quote(node.id?.name ?? '')}`];
  if (context.path !== undefined) fields.push(`file: ${quote(context.path)}`);
  if (node.abstract) fields.push('isAbstract: true');
  if (mayBeWrapped && node.id) fields.push(`self: (): unknown => ${node.id.name}`);
  if (parameters !== undefined) fields.push(`parameters: ${list(parameters)}`);
  if (properties.length > 0) fields.push(`properties: ${list(properties)}`);
  const method = `static [globalThis.Symbol.for("${MARK}")](): unknown { return { ${fields.join(', ')} }; }`;
  context.edits.insert(node.body.end - 1, `; /* istanbul ignore next */ ${method} `);
}

function describeSlot(slot: Slot, followsDefault: boolean, context: Context): string {
  const { name, offset, type, dependency, hasDefault, isRequired } = slot;
  const { code, path, readings, edits } = context;
  const fields = [`name: ${quote(name)}`];
  if (path !== undefined) fields.push(`line: ${lineAt(code, offset)}`);
  if (type !== undefined)
    fields.push(`type: ${quote(code.slice(type.start, type.end).replace(/\s+/g, ' '))}`);

  const reading = readings.get(slot);
  if (reading && dependency) {
    const { key, typeArgument, parameters } = reading;
    const reader = (value: Value): string => `(): unknown => ${edits.read(value)}`;
    const asked = [`key: ${reader(key)}`, `forms: ${JSON.stringify(dependency.forms)}`];
    if (typeArgument) asked.push(`typeArgument: ${reader(typeArgument)}`);
    if (key.isAbstract) fields.push('isAbstract: true');
    if (parameters) {
      const lists = parameters.map((values) => `[${values.map(reader).join(', ')}]`);
      fields.push(`call: { ${asked.join(', ')}, parameters: [${lists.join(', ')}] }`);
    } else {
      const typeArguments = spellTypeArguments(dependency, code);
      fields.push(...asked);
      if (typeArguments !== undefined) fields.push(`typeArguments: ${quote(typeArguments)}`);
      else if (hasTypeArguments(dependency)) fields.push('hasTypeArguments: true');
    }
  }
  if (hasDefault) fields.push('hasDefault: true');
  if (isRequired && followsDefault) fields.push('isRequired: true');
  return `{ ${fields.join(', ')} }`;
}

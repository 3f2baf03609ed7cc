// Which code of a file a call runs at once, as far as the file's syntax shows. A callback that is
// given to an unknown function does not count, since most are kept for later.
import type { CallExpression, Class, NewExpression, Node, Program } from 'oxc-parser';
import { pathOf } from './names.js';

type Call = CallExpression | NewExpression;

/** The methods of arrays and other built-ins that call their callback before they return. */
const CALLS_BACK =
  /^(map|flatMap|forEach|filter|reduce(Right)?|some|every|find(Last)?(Index)?|sort|toSorted|from|groupBy|replace(All)?)$/;

export const isCall = (node: Node): node is Call =>
  node.type === 'CallExpression' || node.type === 'NewExpression';

const isClass = (node: Node | undefined): node is Class =>
  node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression';

/** By name, the functions, classes and initial values at the top of a file. */
function definitionsIn({ body }: Program): Map<string, Node> {
  const definitions = new Map<string, Node>();
  for (const statement of body) {
    const node = ('declaration' in statement && statement.declaration) || statement;
    if (node.type === 'VariableDeclaration') {
      for (const { id, init } of node.declarations)
        if (id.type === 'Identifier' && init) definitions.set(id.name, init);
    } else if ((node.type === 'FunctionDeclaration' || isClass(node)) && node.id) {
      definitions.set(node.id.name, node);
    }
  }
  return definitions;
}

/** The result gives the bodies of functions and the values of fields that a call runs. */
export function codeRunBy(program: Program): (call: Call) => Node[] {
  const definitions = definitionsIn(program);

  function definitionOf(node: Node): Node | undefined {
    if (node.type === 'Identifier') return definitions.get(node.name);
    if (node.type !== 'MemberExpression') return node;
    const name = node.computed ? undefined : pathOf(node.property)[0];
    if (name === undefined) return undefined;
    if (name === 'call' || name === 'apply') return definitionOf(node.object);
    const holder = definitionOf(node.object);
    const isInstance = holder?.type === 'NewExpression';
    const type =
      isInstance && holder.callee.type === 'Identifier' ? definitionOf(holder.callee) : holder;
    const members = isClass(type)
      ? type.body.body.filter((each) => 'static' in each && each.static !== isInstance)
      : holder?.type === 'ObjectExpression'
        ? holder.properties
        : [];
    for (const member of members)
      if ('key' in member && pathOf(member.key)[0] === name) return member.value ?? undefined;
    return undefined;
  }

  function codeOf(callee: Node | null, subclasses: Node[] = []): Node[] {
    const node = callee ? definitionOf(callee) : undefined;
    if (!isClass(node))
      return node && 'generator' in node && !node.generator && node.body ? [node.body] : [];
    if (subclasses.includes(node)) return [];
    const own = node.body.body.flatMap((member) => {
      if (member.type === 'MethodDefinition')
        return member.kind === 'constructor' ? codeOf(member.value) : [];
      return member.type === 'PropertyDefinition' && member.value ? [member.value] : [];
    });
    return [...own, ...codeOf(node.superClass, [...subclasses, node])];
  }

  return ({ callee, arguments: given }) => {
    const method = callee.type === 'MemberExpression' ? pathOf(callee.property)[0] : undefined;
    const callbacks = CALLS_BACK.test(method ?? '') ? given : [];
    return [callee, ...callbacks].flatMap((each) => codeOf(each));
  };
}

// Turns what TypeDoc found into what a reader wants: a page for each topic, and no type machinery.
import { Comment, ReflectionGroup, ReflectionKind as Kind } from 'typedoc';
import { ALSO_SHOWN, COMPILER, PAGES, SECTIONS, UNEXPORTED } from './pages.mjs';

const isOptions = (type) => type?.name.endsWith('Options');

/** The types of the options that a function, or a member of a class, takes. */
export function optionsOf(item) {
  const signatures = item.signatures ?? item.type?.declaration?.signatures ?? [];
  const parameters = signatures.flatMap((signature) => signature.parameters ?? []);
  return [...new Set(parameters.map(({ type }) => type?.reflection).filter(isOptions))];
}

const withMembers = (item) => [item, ...(item.children ?? [])];

/** The names of what has no comment. A constructor goes by that of its class. */
export const undocumented = (project) =>
  project.children
    .flatMap((page) => page.children.flatMap(withMembers))
    .filter((item) => !item.isReference() && !item.kindOf(Kind.Constructor))
    .filter((item) => !item.comment && !item.signatures?.some(({ comment }) => comment))
    .map((item) => item.getFriendlyFullName());

/** `isExported(reflection)` tells the exports from the types that they merely use. */
export function arrange(project, isExported) {
  mergeCompilerEntries(project);
  for (const page of project.children) {
    if (!PAGES[page.name]) throw new Error(`Describe ${page.name} in scripts/api/pages.mjs.`);
    const [summary, guide] = PAGES[page.name];
    page.comment = new Comment([
      { kind: 'text', text: `${summary} The [guide](../${guide}) has examples.` },
    ]);
    const options = page.children.filter(isExported).flatMap(withMembers).flatMap(optionsOf);
    for (const item of [...page.children]) {
      if (isExported(item) || options.includes(item) || ALSO_SHOWN.includes(item.name)) trim(item);
      else project.removeReflection(item);
    }
    page.groups = sectionsOf(page, isExported);
  }
}

/** Each has one default export, which is shown under the name of its entry. */
function mergeCompilerEntries(project) {
  const [page, ...others] = project.children.filter(({ name }) => name.startsWith(COMPILER));
  for (const entry of [page, ...others]) {
    const main = entry.getChildByName('default');
    main.entry = entry.name;
    main.name = main.signatures ? 'install' : 'tenon';
    for (const signature of main.signatures ?? []) signature.name = main.name;
    delete main.defaultValue;
    if (entry === page) continue;
    entry.removeChild(main);
    main.parent = page;
    page.addChild(main);
    project.removeReflection(entry);
  }
  page.name = COMPILER;
}

function trim(item) {
  for (const member of [...(item.children ?? [])]) {
    const isBrand = /^\[[A-Z]+\]$/.test(member.name);
    const isUncallable = member.kindOf(Kind.Constructor) && item.flags.isAbstract;
    if (isBrand || isUncallable || (member.inheritedFrom && !isOptions(item)))
      item.project.removeReflection(member);
  }
  delete item.implementedTypes;
  if (!item.children?.length) return void delete item.groups;
  // One list in the order of the source, with no headings for properties and methods.
  const isConstructor = (member) => Number(member.kindOf(Kind.Constructor));
  const members = item.children.toSorted((a, b) => isConstructor(b) - isConstructor(a));
  item.groups = [groupOf('none', item, members)];
}

function sectionsOf(page, isExported) {
  const rest = new Set(page.children);
  const take = (items) => items.filter((item) => rest.delete(item));
  const where = (test) => take([...rest].filter(test));
  const named = Object.entries(page.name === 'tenon-di' ? SECTIONS : {}).map(([title, names]) => [
    title,
    take(names.map((name) => page.getChildByName([name]))),
  ]);
  const unexported = where((item) => !isExported(item));
  return [
    ...named,
    ['Default exports', where(({ entry }) => entry)],
    ['Functions', where((item) => item.kindOf(Kind.Function))],
    ['Values', where((item) => item.kindOf(Kind.Variable | Kind.Class))],
    ['Types', where((item) => !item.isReference())],
    ['Also exported here', where(() => true)],
    [UNEXPORTED, unexported],
  ]
    .filter(([, items]) => items.length > 0)
    .map(([title, items]) => groupOf(title, page, items));
}

const groupOf = (title, owner, children) =>
  Object.assign(new ReflectionGroup(title, owner), { children });

// A terser form of typedoc-plugin-markdown's pages: a signature and its comment, with no
// headings that say the signature again.
import { ReflectionKind as Kind } from 'typedoc';
import { MarkdownTheme, MarkdownThemeContext } from 'typedoc-plugin-markdown';
import { optionsOf } from './arrange.mjs';
import { PAGES } from './pages.mjs';

/** Overloads as long as this are there for the compiler's inference, and tell a reader nothing. */
const LONG_SIGNATURE = 800;
/** A private symbol that marks a type. What is built on one is opaque. */
const BRAND = /\[(TYPE|ROLE|DECLARED)\]/;

const paragraphs = (...parts) => parts.filter(Boolean).join('\n\n');
const oneLine = (text) => text.replace(/\s+/g, ' ').trim();

/** Undoes what the compiler spelt out, or TypeDoc renamed. */
const asWritten = (code) =>
  code
    .replaceAll('Request<ParamsDictionary, any, any, ParsedQs, Record<string, any>>', 'Request')
    .replace('ClassDecoratorContext<new (...args: any) => any>', 'ClassDecoratorContext')
    .replace('[asyncDispose]', '[Symbol.asyncDispose]')
    .replace('__namedParameters', 'options')
    .replace(/^abstract /m, '');

/** No two are alike, even in lower case: `token()`, `Token<T>`, `Scope.name`, `NAME`. */
function titleOf(model) {
  const { name, parent, entry, typeParameters, signatures } = model;
  if (entry) return entry;
  if (model.kindOf(Kind.Module) || model.isReference()) return name;
  if (model.kindOf(Kind.Constructor)) return `new ${parent.name}()`;
  const member = name.startsWith('[') ? asWritten(name) : `.${name}`;
  const path = parent.kindOf(Kind.Module) ? name : parent.name + member;
  if (signatures) return `${path}()`;
  return typeParameters ? `${path}<${typeParameters.map((each) => each.name).join(', ')}>` : path;
}

/** As GitHub makes it of a heading. */
const anchorOf = (model) =>
  titleOf(model)
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

class Context extends MarkdownThemeContext {
  constructor(...args) {
    super(...args);
    const plain = { ...this.partials };
    const link = (model) => {
      const [file] = this.urlTo(model).split('#');
      return `[\`${model.name}\`](${file}${model.kindOf(Kind.Module) ? '' : `#${anchorOf(model)}`})`;
    };
    const comment = (model) => (model.comment ? plain.comment(model.comment) : '');
    const code = (model) =>
      asWritten(model.isSignature() ? plain.signatureTitle(model) : plain.declarationTitle(model));
    const contents = ({ title, children }) => `- **${title}:** ${children.map(link).join(', ')}`;

    /** A code block can hold no link, so that to the options follows it. */
    const options = (model) => optionsOf(model).map((type) => `Options: ${link(type)}.`);

    const property = (model, indent = '') => {
      const fields = (model.type.elementType ?? model.type).declaration?.children ?? [];
      const type = oneLine(code(model).replace(/;?\s*```\w*/g, '')).replace(': | ', ': ');
      const title = fields.length > 0 ? type.replace(/{.*}/, '{ … }') : type;
      return [
        `${indent}- \`${title}\`${model.comment ? `: ${oneLine(comment(model))}` : ''}`,
        ...fields.map((field) => property(field, `${indent}  `)),
      ].join('\n');
    };

    const signatures = (model) => {
      const isTooLong = model.signatures.some((each) => code(each).length > LONG_SIGNATURE);
      const shown = isTooLong ? model.signatures.slice(-1) : model.signatures;
      const texts = shown.map((each) => comment(each) || comment(model));
      return paragraphs(
        ...shown.flatMap((each, i) => [code(each), texts[i] !== texts[i + 1] && texts[i]]),
        ...options(model),
      );
    };

    Object.assign(this.partials, {
      signatures,
      constructor: (model) => paragraphs(`#### \`${titleOf(model)}\``, signatures(model)),
      memberTitle: (model) => `\`${titleOf(model)}\``,
      declaration: (model) =>
        paragraphs(!BRAND.test(code(model)) && code(model), comment(model), ...options(model)),
      propertiesTable: (properties) => properties.map((each) => property(each)).join('\n'),
      referenceMember: (model) => `See ${link(model.getTargetReflectionDeep())}.`,
      hierarchy: ({ isTarget, types: [{ reflection }] }) =>
        !isTarget && reflection ? `Extends ${link(reflection)}.` : '',
      groups: (model, settings) =>
        paragraphs(
          model.kindOf(Kind.Module) &&
            model.children.length > 10 &&
            model.groups.map(contents).join('\n'),
          plain.groups(model, settings),
        ),
    });

    const { reflection } = this.templates;
    const row = ([name, [summary]]) =>
      `| ${link(this.page.project.getChildByName([name]))} | ${summary} |`;
    const index = () =>
      paragraphs(
        '# API reference',
        'Every export, with its type and the comment that your editor shows. If you are new to Tenon, start with the [guide](../getting-started.md).',
        ['| Import from | For |', '| --- | --- |', ...Object.entries(PAGES).map(row)].join('\n'),
        '`npm run api` makes these pages from the doc comments in the source, with TypeDoc. To change them, change the comments.',
      );
    this.templates.reflection = (page) => (page.model.isProject() ? index() : reflection(page));
  }
}

export class Theme extends MarkdownTheme {
  getRenderContext(page) {
    return new Context(this, page, this.application.options);
  }
}

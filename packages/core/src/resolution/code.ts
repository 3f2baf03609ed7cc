let forbidden = false;
let compiled = 0;

/** A Map would turn -0 into 0. */
const MINUS_ZERO = Symbol('-0');

/**
 * The source of one generated function. It is made of fixed text and numbered names: all that comes
 * from users is passed in as a value.
 */
export class Code {
  private text = '';
  private readonly constants = new Map<unknown, string>();
  private readonly variables: string[] = [];

  /** False once a content security policy or a flag has refused. Asking again would only raise more reports. */
  static get isAllowed(): boolean {
    return !forbidden;
  }

  add(line: string): void {
    this.text += `${line}\n`;
  }

  /** Puts a line before all the others, and one after. */
  enclose(first: string, last: string): void {
    this.text = `${first}\n${this.text}${last}\n`;
  }

  /** It is `undefined` until it is assigned, in all of the function. */
  variable(): string {
    this.variables.push(`v${this.variables.length}`);
    return this.variables.at(-1)!;
  }

  define(expression: string): string {
    const name = this.variable();
    this.add(`${name} = ${expression};`);
    return name;
  }

  constant(value: unknown): string {
    const key = Object.is(value, -0) ? MINUS_ZERO : value;
    let name = this.constants.get(key);
    if (name === undefined) this.constants.set(key, (name = `k${this.constants.size}`));
    return name;
  }

  compile<F>(parameters: string): F | undefined {
    const variables = this.variables.length === 0 ? '' : `var ${this.variables.join(', ')};`;
    // The number also keeps V8 from sharing type feedback between functions of the same text. The
    // parentheses have it compile at once, and not parse twice.
    const source = `'use strict';
return (function resolve(${parameters}) { ${variables}
${this.text}});
//# sourceURL=tenon-resolver-${++compiled}.js`;
    let bind: (...values: unknown[]) => F;
    try {
      // eslint-disable-next-line @typescript-eslint/no-implied-eval -- this is the code generator
      bind = new Function([...this.constants.values()].join(), source) as typeof bind;
    } catch (error) {
      if ((error as Error).name === 'SyntaxError') throw error;
      forbidden = true;
      return undefined;
    }
    return bind(...Array.from(this.constants.keys(), (key) => (key === MINUS_ZERO ? -0 : key)));
  }
}

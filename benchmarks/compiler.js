// Prints the plugin's milliseconds of CPU time for each service file of 100 lines, from a cold start.
// Each imports three others: one as a value, one as a type, and one through a barrel of
// `export *`. There are 1,000 files, unless the argument gives another number.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import tenon from '@tenon-di/compiler/rollup';

const FILES = Number(process.argv[2] ?? 1000);

const method = (n) => `
  /** Finds the rows of step ${n}, and adds up those that are due. */
  async step${n}(id: string, limit = 10): Promise<number> {
    const rows = await this.first.find({ id, limit, step: ${n} });
    if (rows.length === 0) {
      throw new Error(\`Nothing found for \${id}\`);
    }
    return rows.filter((row) => row.due).reduce((sum, row) => sum + row.amount, 0);
  }
`;

const source = (i) => `import { Injectable, type Lazy } from 'tenon-di';
import { Service${(i + 1) % FILES} as First } from './service${(i + 1) % FILES}.js';
import type { Service${(i + 8) % FILES} as Second } from './service${(i + 8) % FILES}.js';
import type { Service${(i + 15) % FILES} as Third } from './index.js';

export interface Row${i} {
  id: string;
  due: boolean;
  amount: number;
}

@Injectable({ lifetime: 'scoped' })
export class Service${i} {
  constructor(
    private readonly first: First,
    private readonly second: Lazy<Second>,
    private readonly third?: Third,
  ) {}
${Array.from({ length: 9 }, (_, n) => method(n)).join('')}}
`;

const folder = mkdtempSync(join(tmpdir(), 'tenon-bench-'));
try {
  const files = Array.from({ length: FILES }, (_, i) => [
    join(folder, `service${i}.ts`),
    source(i),
  ]);
  for (const [file, code] of files) writeFileSync(file, code);
  const barrel = files.map((_, i) => `export * from './service${i}.js';`);
  writeFileSync(join(folder, 'index.ts'), barrel.join('\n'));
  assert.equal(files[0][1].match(/\n/g).length, 100);

  const start = process.cpuUsage();
  const { handler } = tenon({ root: folder }).transform;
  const results = files.map(([file, code]) => handler(code, file));
  const { user, system } = process.cpuUsage(start);

  for (const { code, map } of results)
    assert(code.match(/import \{ Service\d+ as __tenon/g).length === 3 && map.mappings.length > 0);
  console.log((user + system) / 1000 / FILES);
} finally {
  rmSync(folder, { recursive: true });
}

import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

const contents = `
import { ContainerBuilder, Injectable } from 'tenon-di';
@Injectable() class Greeter { greeting = 'hello'; }
globalThis.greeting = new ContainerBuilder().add(Greeter).build().get(Greeter).greeting;`;

/** Kilobytes of the smallest app, with Tenon and reflect-metadata, minified and gzipped. */
export function bundleSize() {
  const [{ text }] = buildSync({
    stdin: { contents, loader: 'ts', resolveDir: fileURLToPath(new URL('..', import.meta.url)) },
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
    bundle: true,
    minify: true,
    write: false,
  }).outputFiles;
  assert.equal(runInNewContext(`${text}; greeting`), 'hello');
  return gzipSync(text).length / 1000;
}

// OpenTelemetry's SDK, and Express as its instrumentation and express-async-errors leave it.
import { trace } from '@opentelemetry/api';
import { ExpressInstrumentation } from '@opentelemetry/instrumentation-express';
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import 'express-async-errors';

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();

/** Jest has a `require` of its own, which the instrumentation cannot hook. */
const instrument = (express) =>
  new ExpressInstrumentation({ enabled: false }).getModuleDefinitions()[0].patch(express);

export const express4 = instrument(require('express'));
export const express5 = instrument(require('../../node_modules/express'));

/** The instrumentation traces only within a span, which it leaves to that of `node:http`. */
export const inSpan = (next) => trace.getTracer('test').startActiveSpan('request', () => next());

/** Those that have ended since the last call. */
export function spanNames() {
  const names = exporter.getFinishedSpans().map(({ name }) => name);
  exporter.reset();
  return names;
}

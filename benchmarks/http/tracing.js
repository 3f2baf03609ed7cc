// Turns OpenTelemetry on for what is required from here on, and counts its spans.
import { createRequire } from 'node:module';

/** Requires one of the libraries that are installed apart from the rest. */
export const companion = createRequire(new URL('../../test/companions/', import.meta.url));

export const traced = { handlerSpans: 0 };

const counter = {
  onStart: ({ name }) => void (traced.handlerSpans += Number(name.includes('handler'))),
  onEnd() {},
};
const { NodeTracerProvider } = companion('@opentelemetry/sdk-trace-node');
new NodeTracerProvider({ spanProcessors: [counter] }).register();
new (companion('@opentelemetry/instrumentation-http').HttpInstrumentation)();
new (companion('@opentelemetry/instrumentation-express').ExpressInstrumentation)();

/** For a framework that has no instrumentation here. */
export const inSpan = (name, run) =>
  companion('@opentelemetry/api')
    .trace.getTracer('soak')
    .startActiveSpan(name, (span) => run().finally(() => span.end()));

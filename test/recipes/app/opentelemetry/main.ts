// Uses the recipe's container under the real SDK, and prints the spans in the order that they ended.
import { SpanStatusCode, trace } from '@opentelemetry/api';
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import { container } from './container.js';
import { Broken, Cart } from './services.js';

const exporter = new InMemorySpanExporter();
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
provider.register();

const inSpan = (name: string, work: () => Promise<unknown>) =>
  trace
    .getTracer('app')
    .startActiveSpan(name, (span) => Promise.allSettled([work()]).then(() => span.end()));

await inSpan('start', () => container.start());
await inSpan('request', () => container.withScope((scope) => scope.get(Cart)));
await inSpan('failure', () => container.getAsync(Broken));
await inSpan('shutdown', () => container.dispose());

await provider.forceFlush();
const spans = exporter.getFinishedSpans();
const names = new Map(spans.map((span) => [span.spanContext().spanId, span.name]));
console.log(
  JSON.stringify(
    spans
      .filter((span) => span.parentSpanContext)
      .map(({ name, parentSpanContext, attributes, status, events }) => ({
        name,
        parent: names.get(parentSpanContext!.spanId),
        lifetime: attributes['tenon.lifetime'],
        error:
          status.code === SpanStatusCode.ERROR
            ? events[0].attributes?.['exception.message']
            : undefined,
      })),
  ),
);

// A method with a wrapper that counts its calls: by an interceptor, and by a decorator written by hand.
import { ContainerBuilder, interceptor } from '@tenon-di/core';

/** V8 inlines a wrapper that only one class has, so that it would cost nothing. An app has many. */
const CLASSES = 8;

/** `decorator` goes on the method of a new class, as tsc applies it. */
function classWith(decorator) {
  class Totals {
    sum = 0;
    add(amount) {
      return (this.sum = (this.sum + amount) | 0);
    }
  }
  const { prototype } = Totals;
  const descriptor = Object.getOwnPropertyDescriptor(prototype, 'add');
  Object.defineProperty(
    prototype,
    'add',
    Reflect.decorate([decorator], prototype, 'add', descriptor),
  );
  return Totals;
}

class Counter {
  calls = 0;
  intercept(call) {
    this.calls++;
    return call.proceed();
  }
}

/** Each gives the counter and an instance of each class. */
export const counted = {
  Tenon() {
    const Counted = interceptor(Counter);
    const first = new ContainerBuilder().add(Counter, { lifetime: 'singleton' });
    const types = Array.from({ length: CLASSES }, () => classWith(Counted()));
    const built = types.reduce((builder, type) => builder.add(type), first).build();
    return [built.get(Counter), types.map((type) => built.get(type))];
  },

  'by hand'() {
    const counter = new Counter();
    const decorator = (_prototype, _name, descriptor) => {
      const method = descriptor.value;
      descriptor.value = function (...args) {
        counter.calls++;
        return method.apply(this, args);
      };
    };
    return [counter, Array.from({ length: CLASSES }, () => new (classWith(decorator))())];
  },
};

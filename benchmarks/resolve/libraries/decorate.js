import 'reflect-metadata';

/** What tsc emits for a decorated class, with `emitDecoratorMetadata`. */
export const decorate = (decorator, { type, deps }) =>
  Reflect.decorate([decorator, Reflect.metadata('design:paramtypes', deps)], type);

// An adapter's warnings go the way of the container's own.
import express from 'express';
import { ContainerBuilder } from 'tenon-di';
import { inject, tenonExpress, verifyRoutes } from 'tenon-di/express';
import { thrownBy } from '../../../test/support/helpers';

const withRoute = (app = express()) =>
  app.get(
    '/',
    inject({}, () => {}),
  );
const NO_ADAPTER = { code: 'SCOPE_REQUIRED' };

test('they go to onWarning', () => {
  const onWarning = jest.fn();
  verifyRoutes(withRoute(), new ContainerBuilder().build({ onWarning }));
  expect(onWarning.mock.calls).toMatchObject([[NO_ADAPTER]]);
});

test('under strict they are problems, if there are any', () => {
  const container = new ContainerBuilder().build({ strict: true });
  expect(thrownBy(() => verifyRoutes(withRoute(), container)).problems).toMatchObject([NO_ADAPTER]);
  const hidden = inject({ key: 'known' }, () => {});
  const other = new ContainerBuilder().add('known', { useValue: 1 }).build();
  express().use(tenonExpress(other), hidden);
  const app = withRoute(express().use(tenonExpress(container), express.json()));
  expect(verifyRoutes(app, container)).toBeUndefined();
});

test('for a container of another copy of Tenon they are printed', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  jest.isolateModules(() =>
    verifyRoutes(withRoute(), new (require('tenon-di').ContainerBuilder)().build()),
  );
  expect(warn.mock.calls).toEqual([[expect.stringContaining('SCOPE_REQUIRED')]]);
  warn.mockRestore();
});

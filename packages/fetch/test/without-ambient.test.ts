// A file of its own, since nothing here may have imported tenon-di/ambient.
import { ContainerBuilder } from 'tenon-di';
import { requestScopes } from 'tenon-di/fetch';
import { thrownBy } from '../../../test/support/helpers';

test('ambient: true says which import it needs', () => {
  const container = new ContainerBuilder().build();
  expect(thrownBy(() => requestScopes(container, { ambient: true }))).toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining("import 'tenon-di/ambient'"),
  });
});

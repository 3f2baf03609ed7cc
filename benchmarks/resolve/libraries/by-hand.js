import * as s from '../services.js';

export function wire() {
  const config = new s.Config();
  const pool = new s.Pool(config);
  const clock = new s.Clock();
  const report = () =>
    new s.Report(
      new s.Reader(new s.Parser(config), new s.Validator(clock)),
      new s.Table(new s.Mapper(), new s.Query(pool)),
      new s.Writer(new s.Template(config), new s.Encoder(), clock),
    );
  return {
    getter: ({ type }) => (type === s.Pool ? () => pool : report),
    requester: () => (keep) => {
      const work = new s.Work(pool);
      const session = new s.Session(clock);
      const root = new s.Checkout(
        new s.Products(work),
        new s.Orders(work, new s.Log(session)),
        session,
      );
      keep(root);
      return work.dispose();
    },
  };
}

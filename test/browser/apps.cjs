// Apps for the graph page. The generated one has 300 services: shared parts, and 14 features of 20.
const { anyNamed, argument, ContainerBuilder, factory, lazy, named } = require('tenon-di');

const SHARED = {
  platform: `ApplicationConfigurationProvider StructuredJsonLogger SystemClock
    PrometheusMetricsRegistry DistributedTracingSpanExporter FeatureFlagEvaluationClient
    OutboundHTTPConnectionPool LegacyXmlSettingsReader`,
  persistence: `PostgresConnectionPoolManager TransactionalUnitOfWorkFactory RedisCacheClient
    SchemaMigrationRunner ReadReplicaLagMonitor ObjectStorageBucketClient`,
  messaging: `KafkaProducerConnection TransactionalOutboxEventPublisher DeadLetterQueueForwarder
    MessageSchemaRegistryClient IdempotentConsumerInbox ScheduledJobDispatcher`,
};
const FEATURES = `CustomerIdentity ProductCatalogue WarehouseInventory PromotionalPricing
  InternationalTax PaymentAuthorization ShoppingBasket OrderFulfilment ShipmentTracking
  SubscriptionBilling MerchandiseReturn LoyaltyProgramme FraudInvestigation RegulatoryReporting`;
const LAYERS = {
  singleton: 'SettingsProvider ExternalGatewayClient ReadModelCache ValidationRuleSet',
  scoped: `AggregateRepository AuditTrailRepository HistoryProjectionStore AccessControlPolicy
    ApplicationService ReconciliationService LifecycleStateMachine NotificationComposer`,
  transient: `CreateCommandHandler AmendCommandHandler SearchQueryHandler SpreadsheetExportBuilder
    PublicApiController AdministrationController IntegrationEventSubscriber NightlyCleanupJob`,
};
const words = (text) => text.split(/\s+/);
const never = () => process.exit(99);

/** Each is `{ name, group, lifetime, deps }`, and needs only earlier ones. */
function generate() {
  let seed = 7;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const pick = (list, bias = 1) => list[Math.floor(random() ** bias * list.length)];
  const all = [];
  const add = (name, group, lifetime, deps) =>
    all.push({ name, group, lifetime, deps: [...new Set(deps.filter(Boolean))] });
  for (const [group, names] of Object.entries(SHARED))
    for (const name of words(names))
      add(name, group, 'singleton', [pick(all.slice(0, 7), 2)?.name]);
  const shared = all.map(({ name }) => name).filter((name) => !name.startsWith('Legacy'));
  words(FEATURES).forEach((feature, i, features) => {
    const group = feature[0].toLowerCase() + feature.slice(1);
    const partners = i === 0 ? [] : [pick(features.slice(0, i)), pick(features.slice(0, i))];
    const own = [];
    for (const [lifetime, roles] of Object.entries(LAYERS)) {
      for (const role of words(roles)) {
        const partner = lifetime !== 'singleton' && random() < 0.22 && pick(partners);
        add(feature + role, group, lifetime, [
          pick(own.slice(0, 16).reverse(), 2),
          random() < 0.6 && pick(own.slice(0, 16)),
          random() < 0.92 && pick(shared, 3),
          partner && `${partner}ApplicationService`,
        ]);
        own.push(feature + role);
      }
    }
  });
  return all;
}

const services = generate();
function register(builder, list) {
  for (const { name, lifetime, deps } of list) {
    const forms = deps.map((dep) => (dep.endsWith('Composer') ? lazy(dep) : dep));
    builder.add(name, { lifetime, deps: forms, useFactory: never });
  }
  return builder;
}
function inModules(builder, list) {
  for (const group of new Set(list.map((service) => service.group))) {
    const members = list.filter((service) => service.group === group);
    const module = (inner) => register(inner, members);
    builder.use(Object.defineProperty(module, 'name', { value: group }));
  }
  return builder;
}

exports.services = services;
exports.flat = () => register(new ContainerBuilder(), services);
exports.grouped = () => inModules(new ContainerBuilder(), services);
exports.partlyGrouped = () =>
  inModules(register(new ContainerBuilder(), services.slice(200)), services.slice(0, 200));
exports.broken = () =>
  exports.grouped().use(function dashboards(builder) {
    const deps = ['OrderFulfilmentSearchQueryHandler', 'ChartRenderingEngine'];
    builder.add('ExecutiveDashboardSnapshotCache', {
      lifetime: 'singleton',
      deps,
      useFactory: never,
    });
  });
exports.oddlyGrouped = () =>
  inModules(
    new ContainerBuilder(),
    services.map((service, i) => (i < 8 ? { ...service, group: '</script><img src=x>' } : service)),
  );

exports.reports = () => {
  const Month = argument('Month');
  const made = (lifetime, ...deps) => ({ lifetime, deps, useFactory: never });
  class User {}
  class Order {}
  return new ContainerBuilder()
    .add('Database', made('singleton'))
    .add(anyNamed('Repository'), made('singleton', 'Database'))
    .add('Accounts', made('scoped', named('Repository', User)))
    .add('Report', made('transient', Month, named('Repository', Order)))
    .add('Scheduler', made('singleton', factory('Report', [Month])));
};

/** Services of which each needs the one before. The first has `deps`. */
function line(length, deps = []) {
  const tenon = require('tenon-di');
  const builder = new tenon.ContainerBuilder();
  for (let i = 1; i <= length; i++) {
    const key = tenon.token(`PipelineStage${i}`);
    builder.add(key, { useFactory: () => ({}), deps });
    deps = [key];
  }
  return builder;
}
exports.line7 = () => line(7);
exports.line16 = () => line(16);
exports.line30 = () => line(30);
exports.brokenLine = () => line(29, [require('tenon-di').token('Absent')]);

/** Names that contain each other, and a group with more problems than its box has badges. */
exports.confusing = () => {
  const value = { useValue: 1 };
  const deps = ['A', 'B', 'C', 'D', 'E', 'F'].map((letter) => `Absent${letter}`);
  return exports
    .grouped()
    .add('Repo', value)
    .add('Db', { useClass: class RepoPool {} })
    .add('repo', value)
    .add('RepoPools', value)
    .add('RepoPool', value)
    .use(function faulty(builder) {
      builder.add('Needy', { deps, useFactory: never });
    });
};

exports.marks = () => {
  const { marked, marker, OnStart } = require('tenon-di');
  const OnEvent = marker('OnEvent');
  class Wallets {
    subscribe() {}
  }
  OnEvent()(Wallets);
  const { prototype } = Wallets;
  OnStart()(prototype, 'subscribe', Object.getOwnPropertyDescriptor(prototype, 'subscribe'));
  return new ContainerBuilder()
    .add('Bus', { deps: [marked(OnEvent)], useFactory: never })
    .use((builder) => builder.add(Wallets, { lifetime: 'singleton' }).exportOnly());
};

import type { ContainerBuilder } from 'tenon-di';
import { ActivityController } from './activity-controller.js';
import { ActivityRecorder } from './activity-recorder.js';
import { ActivityRepository } from './activity-repository.js';
import { AuditLog } from './audit-log.js';

/** It exports nothing: the bus finds its listeners by their marks. */
export function activity(builder: ContainerBuilder): void {
  builder.addAll(ActivityRepository, ActivityRecorder, AuditLog, ActivityController).exportOnly();
}

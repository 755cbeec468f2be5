export interface WorkerSettings {
  readonly revision: number;
}

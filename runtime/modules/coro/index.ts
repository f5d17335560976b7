/** Coro and its family. */
import type { ModuleDefinition } from "../definition.js";
import { coroModule } from "./coro.js";
import { lockModule, signalModule, specificModule } from "./locks.js";
import { channelModule, semaphoreModule, semaphoreSetModule } from "./semaphores.js";
import { stateModule } from "./state.js";
import { anyEventModule, timerModule } from "./timers.js";

export { javaScriptModule } from "./timers.js";

const FAMILY = {
  Coro: () => coroModule(),
  "Coro::AnyEvent": () => anyEventModule(),
  "Coro::Channel": () => channelModule(),
  "Coro::RWLock": () => lockModule(),
  "Coro::Semaphore": () => semaphoreModule(),
  "Coro::SemaphoreSet": () => semaphoreSetModule(),
  "Coro::Signal": () => signalModule(),
  "Coro::Specific": () => specificModule(),
  "Coro::State": () => stateModule(),
  "Coro::Timer": () => timerModule(),
};

export function coroFamily(name: keyof typeof FAMILY): ModuleDefinition {
  return FAMILY[name]();
}

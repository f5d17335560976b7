/** `Coro::Timer`, `Coro::AnyEvent` and `JS::await`. */
import { failUnsupported } from "../../control/errors.js";
import { requireModule } from "../../units/require.js";
import { newBearerArray } from "../../coroutines/bearers.js";
import { Alarm, awaitValue, PromiseValue, sleep } from "../../coroutines/waiting.js";
import type { PerlArray } from "../../values/array.js";
import { toFloat } from "../../values/coerce.js";
import { stashNamed } from "../../symbols/stash.js";
import type { Result, Value } from "../../values/value.js";
import { expectArguments, type ModuleDefinition } from "../definition.js";
import { defineAnyEvent } from "./any-event.js";
import { selfOf, VERSION } from "./arguments.js";
import { companion } from "./semaphores.js";

function sleepFor(args: PerlArray): Result {
  sleep(toFloat(args.get(0)));
  return [];
}

/** Timers that are due fire when no thread is ready, so the shortest sleep lasts until then. */
function sleepUntilIdle(): Result {
  sleep(0);
  return [];
}

export function anyEventModule(): ModuleDefinition {
  defineAnyEvent();
  return companion({
    sleep: ["$", sleepFor],
    poll: ["", sleepUntilIdle],
    idle: ["", sleepUntilIdle],
    idle_upto: ["$", sleepUntilIdle],
    readable: ["$;$", () => failUnsupported("Coro::AnyEvent::readable")],
    writable: ["$;$", () => failUnsupported("Coro::AnyEvent::writable")],
  });
}

function hasPassed(args: PerlArray): Value {
  return selfOf(args, Alarm, "Coro::Timer::Timeout").hasRung ? 1 : undefined;
}

export function timerModule(): ModuleDefinition {
  return {
    version: VERSION,
    optionalExports: ["timeout", "sleep"],
    subs: {
      sleep: ["$", sleepFor],
      timeout: ["$", (args) => newBearerArray(new Alarm(toFloat(args.get(0))), stashNamed("Coro::Timer::Timeout"))],
      "Coro::Timer::Timeout::((": () => [],
      "Coro::Timer::Timeout::(bool": hasPassed,
      "Coro::Timer::Timeout::(0+": hasPassed,
    },
    setUp: () => void requireModule("Coro::AnyEvent"),
  };
}

/** Like JavaScript's `await`, it gives any other value back as it is. */
function awaitArgument(args: PerlArray): Value {
  expectArguments(args, "JS::await(promise)", 1);
  const value = args.get(0);
  return value instanceof PromiseValue ? awaitValue(value) : value;
}

export function javaScriptModule(): ModuleDefinition {
  return { subs: { await: ["$", awaitArgument] } };
}

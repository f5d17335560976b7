/** From a tree to instructions. Each node is assembled after what follows it, so no jump needs patching. */
import { firstCharacters, leakingGroups, lengthRange, startsWith } from "./analysis.js";
import { setOfCodes, type CharacterSet } from "./character-set.js";
import { Instruction, Operation, type Program } from "./instructions.js";
import { requiredText } from "./required-text.js";
import { contains, groupsIn, hasKind, type Group, type Look, type Node, type Repeat } from "./tree.js";

interface Surroundings {
  /** Where `(*ACCEPT)` leads, through the ends of the groups that are open. */
  readonly accept: Instruction;
  /** The barrier at the start of the alternative that `(*THEN)` gives up. */
  readonly alternative: number;
  /** Whether what follows a loop depends on the position alone. */
  readonly isMemoizable: boolean;
}

function setOf(node: Node): CharacterSet | undefined {
  return node.kind === "set" ? node.set : node.kind === "character" ? setOfCodes([node.code]) : undefined;
}

class Assembler {
  readonly instructions: Instruction[] = [];
  readonly contextRegister: number;
  registerCount: number;
  memoizedLoops = 0;
  private readonly groups: ReadonlyMap<number, Group>;
  private readonly subroutines = new Map<number, Instruction>();
  private readonly leaking = new Set<Group>();
  private readonly failure: Instruction;

  constructor(
    private readonly tree: Node,
    groupCount: number,
  ) {
    this.contextRegister = 2 * groupCount + 3;
    this.registerCount = this.contextRegister + 3;
    this.groups = groupsIn(tree);
    this.failure = this.add(Operation.Fail, {});
  }

  add(operation: Operation, fields: Partial<Instruction>): Instruction {
    const instruction = Object.assign(new Instruction(operation, this.instructions.length), fields);
    this.instructions.push(instruction);
    return instruction;
  }

  private reserve(count: number): number {
    return (this.registerCount += count) - count;
  }

  node(node: Node, next: Instruction, around: Surroundings): Instruction {
    switch (node.kind) {
      case "character":
      case "set": {
        if (node.kind === "character" && node.code < 0xd800)
          return this.add(Operation.Unit, { next, number: node.code });
        const set = setOf(node)!;
        return this.add(Operation.Set, { next, set, table: set.table });
      }
      case "sequence":
        return node.items.reduceRight((rest, item) => this.node(item, rest, around), next);
      case "alternation":
        return this.alternation(node.items, next, around);
      case "repeat":
        return this.repeat(node, next, around);
      case "group": {
        const register = this.reserve(1);
        const close = (then: Instruction): Instruction =>
          this.add(this.leaking.has(node) ? Operation.CloseForGood : Operation.Close, {
            next: then,
            register,
            number: node.index,
          });
        const body = this.node(node.body, close(next), { ...around, accept: close(around.accept) });
        return this.add(Operation.Remember, { next: body, register });
      }
      case "atomic":
        return this.atomic(node.body, next, around);
      case "look":
        return this.look(node, next, this.failure, around);
      case "keep":
        return this.add(Operation.Remember, { next, register: 0 });
      case "recursion":
        return this.add(Operation.Call, { next, number: node.groups[0], other: this.subroutine(node.groups[0]) });
      case "conditional": {
        const [yes, no] = [this.node(node.yes, next, around), this.node(node.no, next, around)];
        if (node.condition.kind === "look") return this.look(node.condition, yes, no, around);
        return this.add(Operation.Test, { next: yes, other: no, node: node.condition });
      }
      case "code":
        return this.add(Operation.Code, { next, node });
      case "verb": {
        const then = node.verb === "ACCEPT" ? around.accept : node.verb === "FAIL" ? this.failure : next;
        return this.add(Operation.Verb, { next: then, node, register: around.alternative });
      }
      default:
        return this.add(Operation.Primitive, { next, node });
    }
  }

  private alternation(items: readonly Node[], next: Instruction, around: Surroundings): Instruction {
    const hasThen = items.some((item) => contains(item, (inner) => inner.kind === "verb" && inner.verb === "THEN"));
    const register = hasThen ? this.reserve(2) : -1;
    const entries = items.map((item) => {
      const entry = this.node(item, next, { ...around, alternative: register });
      return hasThen ? this.add(Operation.Barrier, { next: entry, register }) : entry;
    });
    return entries.reduceRight((other, entry, index) =>
      this.add(Operation.Choice, { next: entry, other, guard: firstCharacters(items[index]) }),
    );
  }

  private run(operation: Operation, { min, max }: Repeat, set: CharacterSet, next: Instruction): Instruction {
    let follower = next;
    while ([Operation.Close, Operation.CloseForGood, Operation.Remember].includes(follower.operation))
      follower = follower.next;
    let guard: Uint8Array | undefined;
    if (follower.operation === Operation.Unit) guard = firstCharacters({ kind: "character", code: follower.number });
    if (follower.operation === Operation.Set) guard = firstCharacters({ kind: "set", set: follower.set });
    return this.add(operation, { next, min, max: Math.min(max, 2 ** 30 - 1), set, table: set.table, guard });
  }

  private repeat(node: Repeat, next: Instruction, around: Surroundings): Instruction {
    const { min, lazy, body } = node;
    const set = setOf(body);
    if (set !== undefined) return this.run(lazy ? Operation.LazyRun : Operation.GreedyRun, node, set, next);
    const register = this.reserve(2);
    const isOpenEnded = node.max === Infinity;
    const loop = this.add(lazy ? Operation.LazyLoop : Operation.GreedyLoop, {
      next,
      register,
      min,
      max: isOpenEnded ? -1 : node.max,
      number: around.isMemoizable && isOpenEnded ? this.memoizedLoops++ : -1,
      guard: firstCharacters(body),
    });
    const isMemoizable = around.isMemoizable && min <= 1 && (isOpenEnded || node.max === 1);
    loop.other = this.node(body, loop, { ...around, isMemoizable });
    const start = this.add(Operation.StartLoop, { next: loop, register });
    // In perl a simple group that is repeated no times loses what it captured in an earlier round of an outer loop.
    const [shortest, longest] = lengthRange(body);
    const isSimple = body.kind === "group" && shortest === longest && shortest > 0 && !hasKind(body.body, "group");
    return isSimple && min === 0 ? this.add(Operation.Unset, { next: start, number: body.index }) : start;
  }

  private atomic(body: Node, next: Instruction, around: Surroundings): Instruction {
    const set = body.kind === "repeat" && !body.lazy ? setOf(body.body) : undefined;
    if (body.kind === "repeat" && set !== undefined) return this.run(Operation.PossessiveRun, body, set, next);
    const register = this.reserve(2);
    const entry = this.node(body, this.add(Operation.Cut, { next, register }), around);
    return this.add(Operation.Barrier, { next: entry, register });
  }

  private look(node: Look, yes: Instruction, no: Instruction, around: Surroundings): Instruction {
    const { behind, negated, body } = node;
    const leaking = leakingGroups(node);
    for (const group of leaking) this.leaking.add(group);
    const register = this.reserve(2);
    const matched = this.add(negated ? Operation.Undo : Operation.CutAndRewind, { next: negated ? no : yes, register });
    const end = behind ? this.add(Operation.AtBarrier, { next: matched, register }) : matched;
    let entry = this.node(body, end, {
      accept: matched,
      alternative: -1,
      isMemoizable: around.isMemoizable && !behind,
    });
    if (behind) {
      const [min, max] = lengthRange(body, this.groups);
      entry = this.add(Operation.StepBack, { next: entry, min, max });
    }
    const choice = this.add(Operation.Choice, { next: entry, other: negated ? yes : no });
    const start = this.add(Operation.Barrier, { next: choice, register });
    return leaking.reduce((next, group) => this.add(Operation.Preserve, { next, number: group.index }), start);
  }

  private subroutine(index: number): Instruction {
    let entry = this.subroutines.get(index);
    if (entry === undefined) {
      // A first instruction without effect lets the body call itself before it is assembled.
      entry = this.add(Operation.Remember, { register: this.reserve(1) });
      this.subroutines.set(index, entry);
      const accept = this.add(Operation.Return, {});
      const body = index === 0 ? this.tree : this.groups.get(index)!;
      entry.next = this.node(body, accept, { accept, alternative: -1, isMemoizable: false });
    }
    return entry;
  }
}

export function assemble(tree: Node, groupCount: number): Program {
  const assembler = new Assembler(tree, groupCount);
  const accept = assembler.add(Operation.Succeed, {});
  const isMemoizable = !hasKind(tree, "backreference", "recursion", "conditional", "code", "verb");
  const entry = assembler.node(tree, accept, { accept, alternative: -1, isMemoizable });
  const { instructions, registerCount, contextRegister, memoizedLoops } = assembler;
  return {
    entry,
    instructions,
    registerCount,
    contextRegister,
    memoizedLoops,
    required: requiredText(tree),
    shortest: lengthRange(tree)[0],
    firstCharacters: firstCharacters(tree),
    isAnchored: startsWith(tree, "start") || startsWith(tree, "position"),
    hasVerbs: hasKind(tree, "verb"),
    hasCode: hasKind(tree, "code"),
  };
}

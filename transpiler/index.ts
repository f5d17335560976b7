/** `perl2ts`: the transpiler's interface. Every name here must keep working in later releases. */
export {
  convert,
  type ConvertOptions,
  type ConvertProblem,
  type ConvertProgress,
  type ConvertResult,
} from "./convert/convert.js";

// The demo copies this file into the converted project, where it builds with the rest.
import { PerlError } from "perl2ts/runtime";
import Cart from "./Shop/Cart.js";
import { slugify, words } from "./Text/Slug.js";

console.log(slugify("Cream Tea"), words.list("tea, scone and jam"), await slugify.async("High Tea"));

const cart = Cart.new({ owner: "TypeScript" });
console.log(cart.add("tea", 3.5, 2).total().toFixed(2));
try {
  cart.add("jam");
} catch (error) {
  if (error instanceof PerlError) console.log(`${error.file}:${error.line}: ${error.message}`);
}
cart[Symbol.dispose]();

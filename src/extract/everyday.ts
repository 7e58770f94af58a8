/** Names of tools and skills that are also ordinary words. Alone, they prove nothing. */
export const EVERYDAY = new Set(
  `access act ada air ajax angular ant apex art assembly bash basic blender boost bootstrap business care chef
   communicate control cook crystal dart design drive eclipse elm engineer ember excel express flash flask flutter
   forth go grunt gulp helm hive ionic jest job julia lead less lime logic make manage maven maya meteor mocha move
   nim node notion objective office outlook pascal pig plan play polish present processing project puppet rail react
   read report ruby rust safe sage salt sass scheme scratch sell service shell sketch slack spark spring storm support
   swift team test train training unity vagrant vault word work write zoom`.split(/\s+/),
);

/** Words that are never a mention by themselves, unless written in capitals as their name is ("IT", "CAD"). */
export const FUNCTION_WORDS = new Set(
  `a all am an and are as at be but by can do for from has he her i if in is it its may me my no not of on one or our
   per she so the to up us we who will with you das dem den der des die ein er es im ist mit sie und von wir zu
   de du en et la le les un une`.split(/\s+/),
);

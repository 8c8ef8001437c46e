% The relations of ../workloads/typed.rs, with the same order of clauses and goals.

workload(reverse, Size, 100, Q, flipo(Items, Q)) :- numbers(Size, Items).
workload(splits, Size, 3, [X, Y], joino(X, Y, Items)) :- numbers(Size, Items).
workload(permutations, Size, 1, Q, shuffleo(Items, Q)) :- numbers(Size, Items).
workload(pending, Size, 300, Q, tallyo(Items, Q)) :- numbers(Size, Items).
workload(houses, Times, Times, Q, houseso(Q)).

numbers(Size, Items) :- findall(N, (between(1, Size, Next), N is Next - 1), Items).

joino([], L, L).
joino([H|Front], Back, [H|Whole]) :- joino(Front, Back, Whole).

flipo([], []).
flipo([H|T], Reversed) :- flipo(T, Later), joino(Later, [H], Reversed).

picko(H, [H|T], T).
picko(Item, [H|T], [H|Kept]) :- picko(Item, T, Kept).

shuffleo([], []).
shuffleo(List, [H|T]) :- picko(H, List, Kept), shuffleo(Kept, T).

tallyo([], z).
tallyo([_|T], Count) :- tallyo(T, Less), Count = s(Less).

lives(H, [H|_]).
lives(House, [_|T]) :- lives(House, T).

precedes(L, R, [L, R|_]).
precedes(L, R, [_, H|T]) :- precedes(L, R, [H|T]).

adjoins(One, Other, Street) :- precedes(One, Other, Street).
adjoins(One, Other, Street) :- precedes(Other, One, Street).

houseso(S) :-
    S = [house(_, norway, _, _, _), _, house(_, _, _, milk, _), _, _],
    lives(house(red, england, _, _, _), S),
    lives(house(_, spain, dog, _, _), S),
    lives(house(green, _, _, coffee, _), S),
    lives(house(_, ukraine, _, tea, _), S),
    precedes(house(ivory, _, _, _, _), house(green, _, _, _, _), S),
    lives(house(_, _, snails, _, oldgold), S),
    lives(house(yellow, _, _, _, kools), S),
    adjoins(house(_, _, _, _, chesterfield), house(_, _, fox, _, _), S),
    adjoins(house(_, _, _, _, kools), house(_, _, horse, _, _), S),
    lives(house(_, _, _, juice, lucky), S),
    lives(house(_, japan, _, _, parliament), S),
    adjoins(house(_, norway, _, _, _), house(blue, _, _, _, _), S),
    lives(house(_, _, zebra, _, _), S),
    lives(house(_, _, _, water, _), S).

% What measure.pl needs of GNU Prolog.

:- initialization((main, halt)).

arguments(Name, Size) :- argument_list([Name, Text]), number_atom(Size, Text).
shows :- environ('SHOW', _).
milliseconds(Now) :- real_time(Now).

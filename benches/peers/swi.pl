% What measure.pl needs of SWI-Prolog.

arguments(Name, Size) :- current_prolog_flag(argv, Words), append(_, [Name, Text], Words), atom_number(Text, Size), !.
shows :- getenv('SHOW', _).
milliseconds(Now) :- get_time(Seconds), Now is Seconds * 1000.

# What workers read, in German. Model-translated from en.yaml, which says how to make a file of your own.

language: de

task.load: Leiterplatte einlegen
task.unload: Leiterplatte entnehmen
task.turn: Leiterplatte wenden
task.bend: "{parts} biegen"
task.place: "{parts} bestücken"
task.solder: "{parts} löten"
task.cut: Anschlüsse von {parts} kürzen
task.remove_board: Leiterplatte {board} aus dem Rahmen nehmen
task.return_board: Leiterplatte {board} wieder in den Rahmen legen
parts.one: "{part} ({value})"
parts.alike: "{count} × {value}"
parts.many: "{parts} und {count} weitere"

wait.halted: "Es werden keine Aufgaben mehr verteilt: {detail}"
wait.paused: Die Zelle ist angehalten
wait.break: Platz {station} macht Pause
wait.fault: Platz {station} hat eine Störung
wait.fault_with_detail: "Platz {station} hat eine Störung: {detail}"
wait.no_heartbeat: Platz {station} meldet sich nicht
wait.operator: Die Schichtleitung muss {task} von {agent} auf {board} prüfen
wait.not_connected: "{agent} ist nicht verbunden"
wait.board_on_hold: Leiterplatte {board} ist gesperrt
wait.board_scrapped: Leiterplatte {board} ist Ausschuss
wait.board_done: Leiterplatte {board} ist fertig
wait.plan_for_station: Warten auf einen Plan für Leiterplatte {board} an einem anderen Platz
wait.plan_for_agent: Warten auf einen Plan, der {task} jemand anderem gibt
wait.retry: Warten auf einen neuen Versuch für {task}
wait.station_in_use: Warten, bis Leiterplatte {board} an Platz {station} fertig ist
wait.release: Warten auf die Freigabe von Leiterplatte {board}
wait.task: Warten auf {task}
wait.task_by: Warten auf {task} durch {agent}
wait.task_in_doubt: Warten, bis die Schichtleitung {task} geprüft hat
wait.some_tasks: Warten auf {count} von {tasks}
wait.lag: "{seconds} s Wartezeit nach {task}"
wait.keep_clear: Abstand halten zu {task} durch {agent}
wait.keep_clear_in_doubt: Abstand halten, bis die Schichtleitung {task} geprüft hat
wait.buffer: Warten, bis im Puffer von {station} etwas frei wird
wait.partner_busy: Warten, bis {agent} mit {task} fertig ist
wait.partner_not_ready: Warten, bis {agent} für {task} bereit ist
wait.joint_start: Warten, bis {agent} die gemeinsame Aufgabe {task} beginnt
wait.joint_finish: Warten, bis {agent} die gemeinsame Aufgabe {task} beendet
wait.changeover: Warten auf Erholzeit oder Umrüsten von {agent}
wait.held_back: "{task} wird zurückgehalten, damit der nächste Schritt rechtzeitig folgen kann"
wait.cobots: Warten, bis die Cobots mit Leiterplatte {board} fertig sind
wait.no_valid_plan: "Für Leiterplatte {board} gibt es keinen gültigen Plan: {detail}"
wait.no_board: Warten auf einen Auftrag
wait.plan: Warten auf einen Plan
wait.all_on_hold: Die offenen Leiterplatten sind gesperrt oder warten hinter einer gesperrten
wait.no_task: Der Plan hat keine Aufgabe für {agent}

warning.scrapped_stop: Leiterplatte {board} ist Ausschuss. Aufhören, entnehmen, sobald der Cobot weg ist, und Fertig drücken.
warning.scrapped: Leiterplatte {board} ist Ausschuss. Entnehmen, sobald der Cobot weg ist.
warning.partner_stopped: "{agent} hat angehalten. Wenn Sie allein nicht fertig werden, drücken Sie Problem."

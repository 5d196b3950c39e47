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
task.return_board_top: Leiterplatte {board} wieder in den Rahmen legen, Oberseite nach oben
task.return_board_bottom: Leiterplatte {board} wieder in den Rahmen legen, Unterseite nach oben
task.turn_board_top: Leiterplatte {board} so wenden, dass die Oberseite oben liegt
task.turn_board_bottom: Leiterplatte {board} so wenden, dass die Unterseite oben liegt
task.only: "{text} (nur {parts})"
parts.one: "{part} ({value})"
parts.alike: "{count} × {value}"
parts.many: "{parts} und {count} weitere"

wait.halted: "Es werden keine Aufgaben mehr verteilt: {detail}"
wait.paused: Die Zelle ist angehalten
wait.common_break: Pause bis {time}
wait.off_hours: Außerhalb der Arbeitszeit. Weiter geht es am {date} um {time}
wait.would_be_cut: "{task} wartet bis {time}, da der nächste Schritt nicht mehr vor der Arbeitspause folgen könnte"
wait.never_fits: "{task} und die Schritte, die folgen müssen, passen in keinen Abschnitt der Arbeitszeit"
wait.break: Platz {station} macht Pause
wait.nobody_signed_in: An Platz {station} ist niemand angemeldet
wait.no_skill: Leiterplatte {board} wartet auf jemanden mit der Qualifikation „{skill}“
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
wait.own_changeover: Werkzeug wechseln oder kurz erholen
wait.walk: Zu Platz {station} gehen
wait.remove_board: Warten, bis Leiterplatte {board} an Platz {station} entnommen ist
wait.return_board: Warten, bis Leiterplatte {board} an Platz {station} wieder eingelegt ist
wait.turn_board: Warten, bis Leiterplatte {board} an Platz {station} gewendet ist
wait.operator_at_station: Die Schichtleitung muss Platz {station} prüfen
wait.called_off: Warten, bis {agent} die Arbeit an Platz {station} abgebrochen hat
wait.robot_failing: "{agent} scheitert immer wieder und setzt eine Weile aus"
wait.set_aside: "Leiterplatte {board} ist zurückgestellt: {detail}"
wait.parts_missing: Leiterplatte {board} wartet auf {parts}
wait.held_back: "{task} wird zurückgehalten, damit der nächste Schritt rechtzeitig folgen kann"
wait.cobots: Warten, bis die Cobots mit Leiterplatte {board} fertig sind
wait.no_valid_plan: "Für Leiterplatte {board} gibt es keinen gültigen Plan: {detail}"
wait.no_board: Warten auf einen Auftrag
wait.plan: Warten auf einen Plan
wait.all_on_hold: Die offenen Leiterplatten sind gesperrt oder warten hinter einer gesperrten
wait.no_task: Der Plan hat keine Aufgabe für {agent}

warning.scrapped_stop: Leiterplatte {board} ist Ausschuss. Aufhören, im Rahmen lassen und Fertig drücken.
warning.scrapped: Leiterplatte {board} ist Ausschuss.
warning.called_off: "Aufhören: Auf Leiterplatte {board} muss erst nachgearbeitet werden. Hände wegnehmen und Fertig drücken."
warning.left_open: "{person} hat diese Aufgabe offen gelassen. Leiterplatte ansehen: „Fertig“, wenn die Aufgabe erledigt ist, sonst „Geht nicht“."
warning.withdrawn: Die Schichtleitung hat {task} an Leiterplatte {board} zurückgezogen. Nichts mehr daran tun.
warning.moved: Leiterplatte {board} geht jetzt an Platz {station}. Wenn sie schon eingelegt ist, bitte dorthin bringen.
warning.leave_out: "{parts} auslassen."
warning.replace: "Zuerst {parts} auslöten und entfernen."
warning.robot_moves: "Abstand halten: {agent} bewegt sich an Platz {station}, obwohl die Aufgabe abgebrochen wurde."
warning.seen_late: "Die Zelle wurde neu gestartet. Wenn Sie nicht zusammen mit {agent} begonnen haben, drücken Sie „Geht nicht“."
warning.partner_stopped: "{agent} hat angehalten. Wenn Sie allein nicht fertig werden, drücken Sie Problem."

page.title: Arbeitsplatz
page.board: Leiterplatte {board}
page.progress: "{done} von {all}"
page.live: Verbunden
page.offline: Getrennt
page.your_task: Ihre Aufgabe
page.please_wait: Bitte warten
page.waiting_for_cell: Warten auf die Zelle
page.next: Danach
page.nothing_planned: Noch ist nichts geplant.
page.task_name: „{task}“
page.seconds: Etwa {count} s
page.minutes: Etwa {count} min
page.together: Zusammen mit {agent}
page.sent: Gesendet
page.saved: Gespeichert, bis die Zelle antwortet
page.lost: Keine Verbindung
page.lost_advice: Nicht nach dieser Anzeige arbeiten. Sie verbindet sich von selbst neu.
page.cell_silent: Die Zelle antwortet nicht. Die Anzeige und der Bereich des Cobots können veraltet sein.
page.on_break: Sie machen Pause. Bis Sie zurück sind, kommt keine neue Aufgabe.
page.scan_serial: Seriennummer der Leiterplatte scannen
page.scan_lot: "Jetzt die Charge für {parts} scannen."
page.stopped: "Dieser Platz ist angehalten: {detail}"

part.package: Bauform
part.bin: Fach
part.lot: Charge
part.on_bottom: Unterseite
part.from_below: Von unten
part.missing_list: "Auf dieser Leiterplatte fehlt noch: {parts}"
part.pin_1: Pin 1 kommt hierhin
part.plus: Der Pluspol kommt hierhin
part.minus: Der Minuspol kommt hierhin
part.anode: Die Anode kommt hierhin
part.cathode: Die Kathode kommt hierhin
part.check_direction: Einbaurichtung am Bestückungsdruck prüfen
part.pads: "Lötstellen: {count}"

drawing.top: Oberseite oben
drawing.bottom: Unterseite oben
drawing.from_top: Von oben gesehen
drawing.no_board: Keine Leiterplatte an diesem Platz
drawing.unknown: Von dieser Leiterplatte gibt es keine Zeichnung
drawing.no_places: Die Bauteile anhand des Bestückungsdrucks suchen.
drawing.yours: Ihre Aufgabe
drawing.open: Offen
drawing.fitted: Bestückt
drawing.soldered: Gelötet
drawing.zone: "Cobot: Abstand halten"
drawing.whole: Ganze Platte
drawing.task: Zur Aufgabe
drawing.before: Jetzt
drawing.after: Danach
drawing.turn_about_y: "Wie eine Buchseite wenden: Die linke Kante kommt nach rechts."
drawing.turn_about_x: "Von sich weg wenden: Die vordere Kante kommt nach hinten."

fixture.name: Rahmen {station}
fixture.change: Zu Rahmen {station} wechseln

button.done: Fertig
button.undo: Rückgängig
button.part: Teil fehlt
button.refuse: Geht nicht
button.problem: Problem
button.solved: Problem gelöst
button.break: Pause
button.back: Pause beenden
button.pick: Andere Aufgabe
button.sign_out: Abmelden
button.was_done: Ist erledigt
button.still_to_do: Noch zu tun
button.type_serial: Eintippen
button.enter: Übernehmen
button.cancel: Zurück

choice.undo: Haben Sie versehentlich Fertig gedrückt?
choice.undo_yes: Ja, „{task}“ ist nicht fertig
choice.part: Welches Bauteil?
choice.all_parts: Alle
choice.all_missing: Fehlen alle {count}?
choice.all_missing_yes: Ja, alle fehlen
choice.part_trouble: Was ist mit {part}?
choice.part_missing: Es fehlt
choice.part_bad: Es ist beschädigt oder falsch
choice.refuse: Warum geht es nicht?
choice.no_part: Ein Bauteil fehlt
choice.no_tool: Ein Werkzeug fehlt
choice.not_trained: Ich bin dafür nicht geschult
choice.other_reason: Ein anderer Grund
choice.problem: Was ist das Problem?
choice.failed: Die Aufgabe ist misslungen und muss wiederholt werden
choice.stop: "Platz anhalten: {detail}"
choice.tool_broken: ein Werkzeug ist defekt
choice.no_material: das Material ist aufgebraucht
choice.supervisor: die Schichtleitung wird gebraucht
choice.pick: Welche Aufgabe stattdessen?
choice.serial: Wie lautet die Seriennummer der Leiterplatte?
choice.replace_serial: Ja, {code} ist die richtige

crew.who: Wer arbeitet an Platz {station}?
crew.tap: Tippen Sie auf Ihren Namen.
crew.tap_or_scan: Scannen Sie Ihren Ausweis, oder tippen Sie auf Ihren Namen.
crew.elsewhere: Zurzeit als {worker} angemeldet
crew.sign_out: "{person} abmelden?"
crew.sign_out_with_task: "Bevor Sie gehen: Wie weit ist „{task}“?"
crew.not_begun: Nicht begonnen
crew.done: Erledigt
crew.left_open: Begonnen oder unklar
crew.left_open_by: Offen gelassen von {person}
crew.is_it_done: Sehen Sie auf die Leiterplatte. Ist das erledigt?

tap.lost: Keine Verbindung. Das ist vielleicht nicht angekommen.
tap.declined: Die Zelle hat Ihre letzte Meldung nicht angenommen. Bitte der Schichtleitung Bescheid sagen.
tap.changed: Die Aufgabe hat sich geändert. Bitte noch einmal hinsehen.
tap.answered: Diese Aufgabe ist schon beantwortet.
tap.double: Das war ein doppeltes Tippen. Es zählt nur einmal.
tap.not_offered: Diese Aufgabe ist gerade nicht erlaubt. Bitte eine andere wählen.
tap.no_task: Es gibt keine Aufgabe zu beantworten.
tap.other_part: Dieses Bauteil gehört nicht zu dieser Aufgabe.
tap.too_late: Das lässt sich nicht mehr zurücknehmen. Bitte die Schichtleitung um Nacharbeit bitten.
tap.own_controls: Dieser Platz hat eigene Taster für Pausen und Störungen. Bitte diese verwenden.

# Antworten auf einen Scan
scan.signed_in: "{person} ist angemeldet"
scan.signed_out: "{person} ist abgemeldet"
scan.unknown_badge: Dieser Ausweis ist nicht bekannt. Tippen Sie auf Ihren Namen, oder fragen Sie die Schichtleitung
scan.serial: "Seriennummer {serial}"
scan.lot: "Charge {lot} für {parts}"
scan.lot_cleared: "Keine Charge für {parts}"
scan.bin: "Fach {bin}. Jetzt die Charge scannen"
scan.no_board: Diese Leiterplatte ist nicht an dieser Station. Scannen, wenn sie angezeigt wird
scan.used: "{code} gehört zu Leiterplatte {board}. Eine andere Leiterplatte nehmen oder die Schichtleitung rufen"
scan.wrong_serial: "{code} ist die falsche Leiterplatte. Bitte {serial} nehmen"
scan.has_serial: "Diese Leiterplatte wurde als {serial} gescannt, nicht als {code}"
scan.no_serial: "{code} ist keine Seriennummer. Das Etikett der Leiterplatte scannen"
scan.no_lot: "{code} ist keine Charge. Die Charge auf dem Etikett der Bauteile scannen"
scan.which_part: Zuerst das Fach scannen, oder die Charge beim Bestücken ihrer Bauteile scannen

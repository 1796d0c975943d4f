# The balance is described once, in data/balance.yaml. When it gets a new certificate, edit that
# file: 'engine validate' then fails on the pins that moved, and 'engine diff' says by how much.
version: 1
title: Ash in flour, on a shared balance (made-up numbers)
date: "2026-11-30"
imports: {lab: data/balance.yaml}

measurands:
  ash:
    equation: (m_ash - m_dish) / (m_full - m_dish) * f_furnace
    unit: g/100 g
    conformity: {upper: 0.65, rule: guarded-acceptance}

inputs:
  m_dish: {value: 24.3172, instrument: lab.balance}
  m_full: {value: 29.3285, instrument: lab.balance}
  m_ash: {value: 24.3473, instrument: lab.balance}
  f_furnace: {value: 1, half_width: 0.5 %, description: incomplete burning or losses}

expect:    # as GTC gives them
  ash: {value: 0.6006, u: 0.0024, max_U: 0.01, decision: pass}

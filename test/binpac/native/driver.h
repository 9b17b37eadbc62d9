// Prints BinPAC's values as JSON trees. Overloads choose by the C++ type, so they check our typing too.
#pragma once
#include <iostream>
#include <sstream>
#include <type_traits>
#include <vector>

#include "binpac.h"

namespace binpac {

inline int ticks;

template <class T>
std::enable_if_t<std::is_arithmetic_v<T> || std::is_enum_v<T>> show(T number) {
    if constexpr (std::is_same_v<T, bool>) cout << (number ? "true" : "false");
    else if constexpr (std::is_integral_v<T> && sizeof(T) == 8) cout << '"' << number << '"';
    else cout << +number;
}

inline void show(const const_bytestring& bytes) {
    cout << '"';
    for (int at = 0; at < bytes.length(); at++) cout << "0123456789abcdef"[bytes[at] >> 4] << "0123456789abcdef"[bytes[at] & 15];
    cout << '"';
}

inline void show(const bytestring& bytes) { show(const_bytestring(bytes)); }

template <class T>
void show(vector<T>* elements) {
    cout << '[';
    for (size_t at = 0; elements && at < elements->size(); at++) cout << (at ? "," : ""), show((*elements)[at]);
    cout << ']';
}

struct JsonObject {
    const char* separator = "";
    JsonObject() { cout << '{'; }
    ~JsonObject() { cout << '}'; }
    void key(const char* name) { cout << separator << '"' << name << "\":", separator = ","; }
};

// Each line of input is a connection: its chunks in hex, each after an "x". Each line of output is its outcomes.
template <class Connection>
int drive() {
    init();
    for (string line; getline(cin, line);) {
        Connection connection;
        istringstream words(line);
        vector<vector<uint8>> chunks;
        ticks = 0;
        cout << '[';
        try {
            for (string word; words >> word;) {
                // The spare byte gives an empty chunk an address.
                auto& chunk = chunks.emplace_back(word.size() / 2 + 1);
                for (size_t at = 1; at < word.size(); at += 2) chunk[at / 2] = stoi(word.substr(at, 2), nullptr, 16);
                connection.NewData(true, &chunk.front(), &chunk.back());
            }
        } catch (const Exception&) {
            cout << "\"error\",";
        }
        cout << "null]" << endl;
    }
    return 0;
}

}  // namespace binpac
